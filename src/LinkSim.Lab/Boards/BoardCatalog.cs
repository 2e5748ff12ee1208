using LinkSim.Emulator;
using LinkSim.Formats.Traces;
using LinkSim.Native.Rtl;
using LinkSim.Native.Usb;
using LinkSim.Protocol.Text;
using LinkSim.Transport;

namespace LinkSim.Lab.Boards;

/// <summary>A board that can be asked for, and what stops it from being used, if anything.</summary>
internal sealed record BoardStatus(string Name, string Description, string? Problem, string? Advice = null)
{
    /// <summary>Null unless it is known.</summary>
    public Gateware? Gateware { get; init; }
}

/// <summary>What only some boards use.</summary>
/// <param name="Waveform">For <c>rtl</c>.</param>
/// <param name="Progress">Hears of slow preparations, and gets advice.</param>
/// <param name="UsbBytesPerSecond">For <c>sim</c>.</param>
/// <param name="Cancellation">Ends slow preparations with an <see cref="OperationCanceledException"/>.</param>
internal sealed record BoardOptions(
    Waveform? Waveform = null,
    Action<string>? Progress = null,
    double? UsbBytesPerSecond = null,
    CancellationToken Cancellation = default
)
{
    /// <summary>
    /// Plugs a source into the connector of a <c>sim</c> or <c>rtl</c> board that is to be watched, once it plays its
    /// panel.
    /// </summary>
    public Action<IConnector>? Plug { get; init; }

    /// <summary>Stands between the host and each board that is opened, as a cable that can be pulled does.</summary>
    public Func<IBoard, IBoard>? Cable { get; init; }

    /// <summary>What is wrong with a <c>sim</c> or <c>rtl</c> board itself.</summary>
    public BoardFaults Faults { get; init; }
}

/// <summary>
/// What can be known of a board before it is opened. Code above the seam asks this, and not which it is.
/// </summary>
/// <param name="Name">As a trace gives it.</param>
/// <param name="IsPhysical">
/// It is one device, which runs in real time and can go away, and whose connector a GPU is plugged into.
/// </param>
/// <param name="Repeats">The same run always gives the same trace, and quickly.</param>
/// <param name="UsualRunTime">The real time that is ample for one scenario.</param>
internal sealed record BoardTraits(string Name, bool IsPhysical, bool Repeats, TimeSpan UsualRunTime);

/// <summary>Turns the value of <c>--board</c> into a board.</summary>
internal static class BoardCatalog
{
    public const string DefaultName = "sim";

    public static IEnumerable<BoardStatus> List() =>
        [
            new("sim", Describe("sim"), null),
            new("rtl", Describe("rtl"), ModelBuilder.Problem) { Gateware = Gateware.BuiltIn },
            .. Ft601Finder
                .List()
                .Select(found => new BoardStatus(
                    found.Serial is null ? "usb" : $"usb:{found.Serial}",
                    found.Place is null ? Describe("usb") : $"an FT601 at {found.Place}",
                    found.Problem,
                    found.Advice
                )),
        ];

    /// <summary>Opens a board to ask it, which a list must not do to an FT601 that may be something else's.</summary>
    public static BoardStatus Ask(string name, BoardOptions options)
    {
        using IBoard board = Open(name, options);
        var client = new BoardClient(board, new TraceFanOut(), toProbe: true);
        Gateware? gateware = Gateware.Of(client.Probe());
        return new BoardStatus(
            Parse(name).Serial is { } serial ? $"usb:{serial}" : board.Name,
            Describe(Parse(name).Kind),
            client.Capabilities.IsUnready ? "its memory or link clock did not start; run 'boards selftest'" : null,
            gateware is { IsCurrent: false } ? $"this LinkSim came with the gateware {Gateware.BuiltIn}" : null
        )
        {
            Gateware = gateware,
        };
    }

    /// <exception cref="InputException">There is no such board.</exception>
    public static BoardTraits TraitsOf(string name) =>
        Parse(name).Kind switch
        {
            "sim" => new("sim", IsPhysical: false, Repeats: true, TimeSpan.FromSeconds(30)),
            "rtl" => new("rtl", IsPhysical: false, Repeats: false, TimeSpan.FromMinutes(30)),
            _ => new("usb", IsPhysical: true, Repeats: false, TimeSpan.FromSeconds(30)),
        };

    public static IBoard Open(string name, BoardOptions? options = null) =>
        OpenDirectly(name, options) is var board && options?.Cable is { } cable ? cable(board) : board;

    private static string Describe(string kind) =>
        kind switch
        {
            "sim" => "bit-true software model",
            "rtl" => "the gateware under Verilator",
            _ => "an FPGA board behind an FT601",
        };

    private static IBoard OpenDirectly(string name, BoardOptions? options) =>
        Parse(name) switch
        {
            (not "rtl", _) when options?.Waveform is not null => throw new InputException(
                $"The board {Words.Quote(name)} has no waveforms; choose --board rtl."
            ),
            (not "sim", _) when options?.UsbBytesPerSecond is not null => throw new InputException(
                $"The board {Words.Quote(name)} has its own USB rate; choose --board sim."
            ),
            ("sim", _) => new SimBoard(options?.UsbBytesPerSecond, options?.Faults ?? default),
            ("rtl", _) => new RtlBoard(options?.Waveform, options?.Progress, options?.Cancellation ?? default).With(
                options?.Faults ?? default
            ),
            (_, var serial) => Ft601Finder.Open(serial, options?.Progress),
        };

    /// <summary>"sim", "rtl" or "usb", and the serial number if one is given.</summary>
    public static (string Kind, string? Serial) Parse(string name) =>
        (name.Trim().ToLowerInvariant().Split(':', 2)[0], name.Trim().Split(':', 2)) switch
        {
            ("sim" or "rtl" or "usb", [_]) and var (kind, _) => (kind, null),
            ("usb", [_, [_, ..] serial]) => ("usb", serial),
            _ => throw new InputException(
                $"There is no board called {Words.Quote(name)}; choose sim, rtl, usb or usb:SERIAL."
            ),
        };
}
