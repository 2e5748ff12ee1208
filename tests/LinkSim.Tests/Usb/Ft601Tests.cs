using System.Buffers;
using System.IO.Pipelines;
using LinkSim.Native.Usb;
using LinkSim.Native.UsbIp;
using LinkSim.Tests.Support;
using LinkSim.Transport;

namespace LinkSim.Tests.Usb;

/// <summary>The host's side of an FT601, against the simulated chip with a board that echoes.</summary>
[TestClass]
public sealed class Ft601Tests
{
    private const int Features = 140;

    [TestMethod]
    [DataRow(1024, new[] { 1024 })]
    [DataRow(65536, new[] { 65536, 0 })]
    public void AnEmptyPacketEndsAReadThatStopsOnAPacketBoundary(int length, int[] reads) =>
        With(
            (_, device) =>
            {
                using Ft601Board board = Ft601Finder.Start(device, null);
                AssertEchoes(board, length);
                foreach (int expected in reads)
                {
                    Assert.IsTrue(device.Reads.TryTake(out int read, ChipDevice.Patience));
                    Assert.AreEqual(expected, read);
                }

                AssertEchoes(board, 12);
            }
        );

    [TestMethod]
    public void ClosingStopsTheStream() =>
        With(
            (chip, device) =>
            {
                using (Ft601Finder.Start(device, null))
                {
                    Assert.IsTrue(chip.IsReading);
                }

                Assert.IsFalse(chip.IsReading);
            }
        );

    [TestMethod]
    public void OpeningStopsAStreamThatWasLeftRunningBeforeAnyControlRequest() =>
        With(
            (chip, device) =>
            {
                // The killed host read the start of an answer, so the rest is known to be in the chip.
                Ft601.Send(device, ChipDevice.Patience, 1024, Ft601.Opcode.Stream);
                device.NewTransfer(Ft601.OutEndpoint, null).Submit(new byte[3000]);
                IUsbTransfer read = device.NewTransfer(Ft601.InEndpoint, null);
                read.Submit(new byte[1024]);
                Assert.AreEqual(1024, read.Wait());

                using Ft601Board board = Ft601Finder.Start(device, null);
                AssertEchoes(board, 12);
                Assert.AreEqual(0, chip.Interruptions);

                Ft601.ReadConfiguration(device);
                Assert.AreEqual(1, chip.Interruptions);
            }
        );

    [TestMethod]
    public void FtdisWorkaroundIsAcceptedAndKeptButNoOtherFeatureIs() =>
        With(
            (chip, device) =>
            {
                chip.Configuration[Features] = 0x02;
                Ft601Finder.Start(device, null).Dispose();

                chip.Configuration[Features] = 0x06;
                Assert.Contains(
                    "optional features on",
                    Assert.ThrowsExactly<BoardException>(() => Ft601Finder.Start(device, null)).Message
                );
                Assert.AreEqual(0x02, Ft601.Corrected(chip.Configuration)[Features]);
            }
        );

    private static void AssertEchoes(Ft601Board board, int length)
    {
        var sent = new byte[length];
        new Random(length).NextBytes(sent);
        Assert.IsTrue(board.Output.WriteAsync(sent).AsTask().Wait(ChipDevice.Patience));
        ReadResult read = board.Input.ReadAtLeastAsync(length).AsTask().WaitAsync(ChipDevice.Patience).Result;
        Seeded.AssertSame(sent, read.Buffer.ToArray());
        board.Input.AdvanceTo(read.Buffer.End);
    }

    private static void With(Action<Ft601Identity, ChipDevice> test)
    {
        var chip = new Ft601Identity("T", () => new EchoBoard());
        using var device = new ChipDevice(chip);
        try
        {
            test(chip, device);
        }
        finally
        {
            device.Unplug();
        }
    }

    private sealed class EchoBoard : IBoard
    {
        private readonly Pipe pipe = new(PipePair.Options);

        public string Name => "echo";

        public IConnector Connector => null;

        public TimeSpan? Patience => null;

        public PipeReader Input => pipe.Reader;

        public PipeWriter Output => pipe.Writer;

        public void Dispose() => Output.Complete();
    }
}
