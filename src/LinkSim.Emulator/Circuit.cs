using LinkSim.Emulator.Parts;
using LinkSim.Emulator.Sink;
using LinkSim.Emulator.Source;
using LinkSim.Protocol;
using LinkSim.Protocol.Link;
using LinkSim.Protocol.Simd;
using LinkSim.Protocol.Wire;
using LinkSim.Transport;

namespace LinkSim.Emulator;

/// <summary>
/// The source, the channel and the sink, wired together under one clock. Symbols go from one end to the other in blocks
/// that stay in one core's cache: passing them to another core can cost more than all the work on them.
/// </summary>
internal sealed class Circuit
{
    // How often a wait looks at its conditions: every few tens of microseconds.
    private const int BlocksPerStep = 8;

    // The sink locks and starts counting errors between blocks, so they are short until it has.
    private const int SymbolsWhileTraining = 512;

    private readonly LineStore store;
    private readonly EventWriter events;
    private readonly UsbBus? bus;
    private readonly PlanePair block = new(LinkReceiver.BlockSize);
    private readonly CodeBlock codes = new(LinkReceiver.BlockSize, Vectors.Best);
    private readonly PinDriver pins;
    private readonly Channel channel;
    private volatile bool stopped;
    private Transmitter? transmitter;
    private ICodeSource? outside;
    private ConnectorPort? port;
    private LinkSignal? signal;
    private long symbolsSent;

    public Circuit(LineStore store, EventWriter events, UsbBus? bus, BoardFaults faults)
    {
        this.bus = bus;
        this.store = store;
        this.events = events;
        pins = new PinDriver(Registers);
        channel = new Channel(Registers, faults.DeadLanes);
        Sink = new PanelSink(Registers, store, events);
    }

    public RegisterFile Registers { get; } = new();

    public PanelSink Sink { get; }

    public BoardTime Now { get; private set; }

    private bool FromConnector => (Registers.SinkOptions & SinkOptions.ConnectorLink) != 0;

    private Pins PinsAtSink =>
        (Registers.SinkOptions & SinkOptions.ConnectorPins) != 0 ? port?.Pins ?? Pins.None : pins.Levels;

    public void Plug(IOutsideSource source) => port = new ConnectorPort(source, Registers, Sink, events);

    public void Plug(ICodeSource? source)
    {
        outside = source;
        if (FromConnector)
        {
            RestartSignal();
        }
    }

    public void Write(Register register, uint value)
    {
        bool wasFromConnector = FromConnector;
        Registers.Write(register, value);
        if (register is Register.Link or Register.Drive or Register.Pattern)
        {
            events.Event(MessageType.Transmitter, Now, Registers.Transmitter);
        }

        switch (register)
        {
            case Register.Pins:
                pins.Update(Now);
                Sink.SetPins(PinsAtSink);
                break;
            case Register.Link:
                transmitter = Registers.Transmitter.Configuration is { } link
                    ? new Transmitter(link.Lanes, Registers, store)
                    : null;
                if (!FromConnector)
                {
                    RestartSignal();
                }

                break;
            case Register.Drive or Register.Wiring when signal is { } present && !FromConnector:
                Sink.SetSignal(signal = channel.Connect(present.Link, present.Start));
                break;
            case Register.Pattern:
                transmitter?.SetPattern((LinkPattern)value);
                break;
            case Register.FlipBits:
                channel.ArmFlip();
                break;
            case Register.SinkOptions:
                Sink.SetPins(PinsAtSink);
                if (FromConnector != wasFromConnector)
                {
                    RestartSignal();
                }

                break;
        }
    }

    /// <summary>False unless the transmitter is on and can play the video registers.</summary>
    public bool TryShow(uint id, uint lineList) => transmitter?.TryShow(id, lineList) ?? false;

    /// <summary>Lets time pass, and returns the conditions that hold at the end.</summary>
    public WaitCondition Wait(BoardTime duration, WaitCondition until = WaitCondition.None)
    {
        BoardTime deadline = Now + duration;
        while (Now < deadline && (Conditions & until) == 0 && !stopped)
        {
            bus?.Resume(needed: false);
            ServeConnector();
            BoardTime start = Now,
                end = BoardTime.Min(BoardTime.Min(deadline, pins.NextEdge), Sink.NextDeadline);
            end = BoardTime.Min(end, port?.NextDeadline ?? BoardTime.Never);
            end = bus?.TimeToArrival is { } arrival ? BoardTime.Min(end, Now + arrival) : end;
            uint? frameBegun = null;
            bool ended = false;
            Now = signal is { } present ? Carry(present, end, out frameBegun, out ended) : end;
            pins.AdvanceTo(Now);
            Sink.AdvanceTo(Now);
            Sink.SetPins(PinsAtSink);
            if (frameBegun is { } id)
            {
                events.Event(MessageType.FrameSent, Now, id);
                channel.OnFrame(id, symbolsSent);
            }

            if (bus is not null)
            {
                events.Latest = Now;
                bus.Elapse(Now - start);
            }

            if (ended)
            {
                outside = null;
                RestartSignal();
            }
        }

        return Conditions;
    }

    /// <summary>Cuts all waits short, from any thread.</summary>
    public void Stop() => stopped = true;

    private WaitCondition Conditions =>
        (Sink.Hpd ? WaitCondition.HpdHigh : WaitCondition.HpdLow)
        | (transmitter is { HasPendingFrame: true } ? 0 : WaitCondition.FrameTaken)
        | (transmitter is { IsPlaying: true } ? 0 : WaitCondition.VideoStopped);

    private void ServeConnector()
    {
        if (port is null)
        {
            return;
        }

        ICodeSource? before = port.Link;
        while (port.AdvanceTo(Now))
        {
            Sink.SetPins(PinsAtSink);
        }

        if (port.Link != before)
        {
            Plug(port.Link);
        }
    }

    private void RestartSignal()
    {
        symbolsSent = 0;
        signal = FromConnector
            ? outside is null
                ? null
                : new LinkSignal(outside.Link, Now, (1 << outside.Link.Lanes) - 1, null)
            : Registers.Transmitter.Configuration is { } link
                ? channel.Connect(link, Now)
                : null;
        Sink.SetSignal(null);
        Sink.SetSignal(signal);
    }

    /// <summary>
    /// Carries symbols up to <paramref name="end"/>, or a shorter stretch if something happens, and returns the time
    /// reached.
    /// </summary>
    private BoardTime Carry(LinkSignal present, BoardTime end, out uint? frameBegun, out bool ended)
    {
        int lanes = present.Link.Lanes;
        long due = (present.Link.Rate.SymbolsIn(end - present.Start) & -FramePlan.WordSymbols) - symbolsSent;
        (frameBegun, ended) = (null, false);
        for (int blocks = 0; blocks < BlocksPerStep && due > 0 && frameBegun is null && !ended; blocks++)
        {
            int wanted = (int)Math.Min(due * lanes, Sink.IsAligned ? block.Capacity : SymbolsWhileTraining * lanes);
            if (FromConnector)
            {
                codes.Load(block.CodeGroups.Slice(0, outside?.Read(block.CodeGroups.Slice(0, wanted)) ?? 0));
            }
            else
            {
                frameBegun = transmitter?.Send(block, wanted, codes);
                channel.Carry(codes, block, symbolsSent);
            }

            int length = codes.Length;
            Sink.Receive(codes, block, symbolsSent);
            symbolsSent += length / lanes;
            due -= length / lanes;
            if (length < wanted)
            {
                ended = FromConnector;
                break;
            }
        }

        return due > 0 ? BoardTime.Max(Now, present.TimeOf(symbolsSent)) : end;
    }
}
