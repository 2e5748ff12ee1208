#!/bin/sh
# For "git bisect run", in a configured kernel tree. Its arguments go to "linksim test".
#   git bisect run /path/to/bisect.sh --scenario training.lower-rate-from-max-swing
guest=$(mktemp -d)
trap 'rm -rf "$guest"' EXIT
skip=125

make olddefconfig && make -j"$(nproc)" bzImage modules || exit $skip
linksim vm prepare --kernel . --out "$guest" || exit $skip

# Only a failure marks a commit as bad. One that cannot be judged is skipped.
linksim test --guest "$guest" "$@"
case $? in
    0) exit 0 ;;
    1) exit 1 ;;
    130) exit 130 ;;
    *) exit $skip ;;
esac
