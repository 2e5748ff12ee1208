/* Reads the capabilities and stops. With an argument, it says that it has given up. */
#include "mini.h"

int main(int argc, char **argv) {
    begin(NULL, NULL);
    if (argc > 1)
        linksim_report(s, 0, argv[1]);
    return end();
}
