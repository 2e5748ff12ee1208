using LinkSim.Formats.Traces;
using LinkSim.Lab.Boards;
using LinkSim.Native.Usb;
using LinkSim.Protocol;
using LinkSim.Protocol.Wire;
using LinkSim.Tests.Support;
using LinkSim.Transport;

namespace LinkSim.Tests.Usb;

[TestClass]
public sealed class HandshakeTests
{
    [TestMethod]
    public void AnotherProtocolVersionIsRefused() =>
        Assert.Contains("speaks version 7", Failure((message, writer) => ScriptedBoard.Greet(message, writer, 7)));

    [TestMethod]
    public void ADeviceThatOnlyChattersIsRefused() =>
        Assert.Contains(
            "did not answer as a LinkSim board",
            Failure((_, writer) => writer.Write(MessageType.Welcome, 0, 0, 0, 1))
        );

    [TestMethod]
    public void ABoardThatFallsSilentIsGivenUpOn() =>
        Assert.Contains(
            "has not answered for 0.3 s",
            Failure((message, writer) => ScriptedBoard.Greet(message, writer, WireFormat.Version))
        );

    [TestMethod]
    public void WithNoBoardOrNoLibusbThereIsOneSentence()
    {
        Assert.MatchesRegex(
            "^linksim: The usb board cannot be used: [^\n]*\n$",
            Linksim.Run("run", "--board", "usb:no-such-serial").Expect(3).Error.ReplaceLineEndings("\n")
        );
        Assert.Contains(
            "libusb-1.0 is not installed",
            Linksim.Start(["run", "--board", "usb"], ("LINKSIM_LIBUSB", "no-such-library")).Finish().Expect(3).Error
        );
    }

    [TestMethod]
    public void AUsb2PortGetsAdviceAndTheUdevRuleIsShipped()
    {
        Assert.Contains("USB 2", Ft601Finder.Advice(new FoundDevice("", IsSuperSpeed: false, null, 0, null)));
        Assert.Contains("ATTR{idProduct}==\"601f\"", Linksim.Run("boards", "udev-rule").Expect(0).Out);
    }

    private static string Failure(Action<Message, MessageWriter> answer)
    {
        using var board = new ScriptedBoard(answer);
        return Assert
            .ThrowsExactly<BoardException>(() => new BoardClient(board, new TraceFanOut()).Wait(BoardTime.Zero))
            .Message;
    }
}
