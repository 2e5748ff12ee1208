using System.Net;
using LinkSim.Formats.Traces;
using LinkSim.Lab.Boards;
using LinkSim.Native.Usb;
using LinkSim.Native.UsbIp;
using LinkSim.Protocol;
using LinkSim.Protocol.Wire;
using LinkSim.Tests.Boards;
using LinkSim.Tests.Support;
using LinkSim.Transport;

namespace LinkSim.Tests.Usb;

/// <summary>Devices that misbehave, served from within the test process. It runs in the guest.</summary>
internal static class FaultScenarios
{
    public static void AStallFailsTheRunAndTheNextOneClearsIt() =>
        With(chip =>
        {
            using (var rig = new Rig("usb"))
            {
                chip.Halted = true;
                Assert.Contains(
                    "stalled USB endpoint 02h",
                    Assert.ThrowsExactly<BoardException>(rig.Bench.PowerOn).Message
                );
            }

            Linksim.Run("aux", "read", "0", "--board", "usb").Expect(0);
        });

    public static void ABoardThatTakesNoDataTimesOut() =>
        With(chip =>
        {
            using var rig = new Rig("usb");
            chip.Deaf = true;
            Assert.MatchesRegex(
                "took no data|has not answered",
                Assert.ThrowsExactly<BoardException>(rig.Bench.PowerOn).Message
            );
        });

    public static void AWrongConfigurationIsExplainedAndRewrittenOnlyWhenAsked() =>
        With(chip =>
        {
            // FTDI's default: multi-channel mode with four channels. Byte 134 stands for all that must be kept.
            (chip.Configuration[138], chip.Configuration[139], chip.Configuration[134]) = (1, 0, 0x60);
            Assert.Contains(
                "multi-channel mode, not 245 FIFO mode and other than one channel",
                Linksim.Run("run", "--board", "usb").Expect(3).Error
            );
            Assert.Contains("boards configure --board usb:F", Linksim.Run("boards").Out);
            Assert.AreEqual(1, chip.Configuration[138]);
            Assert.StartsWith("Rewritten", Linksim.Run("boards", "configure").Expect(0).Out);
            Assert.AreEqual((0, 2, 0x60), (chip.Configuration[138], chip.Configuration[139], chip.Configuration[134]));
            Linksim.Run("aux", "read", "0", "--board", "usb").Expect(0);
        });

    public static void AnFt601OfSomethingElseIsRefused() =>
        With(
            _ =>
                Assert.Contains(
                    "did not answer as a LinkSim board",
                    Linksim.Run("run", "--board", "usb").Expect(3).Error
                ),
            () => new ScriptedBoard((_, _) => { })
        );

    public static void AChipThatIsInUseGetsNoControlRequest() =>
        With(chip =>
        {
            const byte SerialIndex = 3;
            using UsbDevice other = UsbDevice.OpenAll(Ft601.Vendor, Ft601.Product, Ft601Finder.Patience)[0].Device;
            using (BoardCatalog.Open("usb"))
            {
                Assert.MatchesRegex("usb:F .*it is busy", Linksim.Run("boards").Out);
                Assert.Contains("busy", Linksim.Run("aux", "read", "0", "--board", "usb:F").Expect(3).Error);

                // This is how the other systems learn the serial number.
                Assert.AreEqual(LibUsb.ErrorBusy, other.ReadStringIfFree(SerialIndex, out _));
            }

            Assert.IsFalse(chip.IsReading);
            Assert.AreEqual((0, "F"), (other.ReadStringIfFree(SerialIndex, out string serial), serial));
            Assert.AreEqual(0, chip.Interruptions);
        });

    public static void AReplyOfExactlyOnePacketArrivesFromRevisionA() =>
        With(
            chip =>
            {
                chip.IsRevisionA = true;
                using IBoard board = BoardCatalog.Open("usb");
                Assert.AreEqual(WaitCondition.HpdHigh, new BoardClient(board, new TraceFanOut()).Wait(BoardTime.Zero));
            },
            () =>
                new ScriptedBoard(
                    (message, writer) =>
                    {
                        ScriptedBoard.Greet(message, writer, WireFormat.Version);
                        if (message.Type is MessageType.Wait or MessageType.Ping)
                        {
                            writer.WriteTimed(
                                message.Type == MessageType.Wait ? MessageType.Done : MessageType.Credit,
                                default,
                                [1, .. new byte[message.Type == MessageType.Wait ? 1003 : 3]]
                            );
                        }
                    }
                )
        );

    private static void With(Action<Ft601Identity> test, Func<IBoard> open = null)
    {
        var chip = new Ft601Identity("F", open ?? (() => BoardCatalog.Open("sim")));
        using var server = new UsbIpServer(new IPEndPoint(IPAddress.Loopback, 0), chip, _ => { });
        Environment.SetEnvironmentVariable("LINKSIM_USB_TIMEOUT", "8");
        UsbIpTool.Attach(server.Address.Port);
        try
        {
            test(chip);
        }
        finally
        {
            UsbIpTool.Detach();
        }
    }
}
