using System.IO.Hashing;
using CsCheck;
using LinkSim.Protocol.Dpcd;
using LinkSim.Protocol.Packets;
using LinkSim.Protocol.Wire;
using LinkSim.Tests.Support;

namespace LinkSim.Tests.Boards;

public sealed partial class AgreementTests
{
    private const int RefreshSteps = 24;

    [TestMethod]
    public void RandomPacketsFaultsAndStopsLeaveSelfRefreshInTheSameState() =>
        Gen.Int.ForAll(8, seed => Assert.AreEqual(RefreshAtRandom("sim", seed), RefreshAtRandom("rtl", seed)));

    /// <summary>Acts without regard for the protocol, and tells what the sink did after each step.</summary>
    private static string RefreshAtRandom(string board, int seed)
    {
        var random = new Random(seed);
        PsrConfiguration AnyConfiguration() => (PsrConfiguration)(random.Next(0x80) | (random.Next(6) > 0 ? 1 : 0));
        using var rig = new RefreshRig(board, AnyConfiguration(), lanes: 1 << random.Next(3));
        WireRig wire = rig.Wire;
        wire.WriteDpcd(PsrAddress.AlpmConfiguration, (byte)random.Next(4));

        // From here on every frame is played once, so that none depends on how long a command takes.
        wire.Play(WireRig.Noise(0));
        var steps = new List<string>();
        for (int step = 0; step < RefreshSteps; step++)
        {
            wire.Wait(20);
            wire.WaitFor(WaitCondition.HpdHigh);
            int irqs = wire.Irqs;
            switch (random.Next(10))
            {
                case 0:
                    wire.WriteDpcd(PsrAddress.Configuration, (byte)AnyConfiguration());
                    break;
                case 1:
                    wire.Write(Register.SelfRefreshFaults, (uint)(random.Next(256) & random.Next(256)));
                    wire.WriteDpcd(PsrAddress.Errors, (byte)random.Next(8));
                    break;
                case 2:
                    wire.StopLink();
                    wire.StartLink();
                    break;
                default:
                    PlayAtRandom(rig, random);
                    break;
            }

            steps.Add(
                $"{rig.Registers} {(uint)wire.Statuses[^1]:X8} {wire.Irqs - irqs} {Crc32.HashToUInt32(rig.Stored())}"
            );
        }

        return string.Join('\n', [.. steps, rig.Story, rig.Shown]);
    }

    private static void PlayAtRandom(RefreshRig rig, Random random)
    {
        // A single line would be video for a few symbols, too briefly for the gateware to tell of it.
        int[] samples = WireRig.Noise(random.Next(), lines: random.Next(2, WireRig.Height + 1));
        uint[] AnyPacket()
        {
            var flags = (VscFlags)(random.Next(16) | (random.Next(3) > 0 ? 3 : 0));
            uint[] times = rig.Packet(
                random.Next(6) > 0 ? samples : WireRig.Noise(0),
                flags,
                random.Next(WireRig.Height)
            );
            times[random.Next(times.Length)] ^= random.Next(10) > 0 ? 0u : 1u;
            return times;
        }

        var extras = new FrameExtras { PacketPlace = (uint)random.Next(1, WireRig.BlankLines) };
        rig.Wire.Play(samples, extras, [.. Enumerable.Range(0, random.Next(3)).Select(_ => AnyPacket())]);
    }
}
