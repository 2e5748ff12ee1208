using System.Runtime.InteropServices;
using LinkSim.Host;
using LinkSim.Host.Shell;

HeadStart.For(args);

// The first Ctrl-C or SIGTERM asks the command to wind down. A second one ends the process as usual.
using var interrupt = new CancellationTokenSource();
using var onInterrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, WindDown);
using var onTerminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, WindDown);
return Cli.Run(args, Terminal.OfProcess(interrupt.Token));

void WindDown(PosixSignalContext signal)
{
    signal.Cancel = !interrupt.IsCancellationRequested;
    interrupt.Cancel();
}
