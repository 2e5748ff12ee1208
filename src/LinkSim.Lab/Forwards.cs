using System.Runtime.CompilerServices;
using LinkSim.Lab;

// A program that was compiled against release 1 looks for these here.
[assembly: TypeForwardedTo(typeof(Finding))]
[assembly: TypeForwardedTo(typeof(Picture))]
[assembly: TypeForwardedTo(typeof(RunResult))]
[assembly: TypeForwardedTo(typeof(Scenario))]
[assembly: TypeForwardedTo(typeof(Severity))]
