using System.Runtime.CompilerServices;
using LinkSim;

[assembly: TypeForwardedTo(typeof(BoardException))]
[assembly: TypeForwardedTo(typeof(FrameCrc))]
[assembly: TypeForwardedTo(typeof(InputException))]
[assembly: TypeForwardedTo(typeof(LinkConfiguration))]
[assembly: TypeForwardedTo(typeof(LinkException))]
[assembly: TypeForwardedTo(typeof(LinkRate))]
[assembly: TypeForwardedTo(typeof(LinkSimException))]
[assembly: TypeForwardedTo(typeof(Panel))]
