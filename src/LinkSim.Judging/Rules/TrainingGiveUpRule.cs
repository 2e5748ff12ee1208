using System.Runtime.InteropServices;
using LinkSim.Formats.Traces;
using LinkSim.Formats.Trainings;
using LinkSim.Judging.State;
using LinkSim.Protocol.Link;

namespace LinkSim.Judging.Rules;

/// <summary><c>training.give-up</c>: a source must not go on with a phase, or a link, that keeps failing.</summary>
internal sealed class TrainingGiveUpRule(RunFacts facts) : Rule(facts)
{
    private const string Name = "training.give-up";
    private const int Attempts = 10;

    // Since the link was last up, by rate and lanes.
    private readonly Dictionary<(int?, int?), int> attempts = [];
    private (LinkPattern Pattern, uint Drive) tried;
    private int tries;
    private bool phaseWasDone;

    public override IEnumerable<Claim> Claims => [new(Name, Evidence.Aux, "training")];

    public override void Add(ITraceEvent e)
    {
        DpcdState dpcd = Facts.Dpcd;

        // Attempts add up over power cycles, which some drivers go through for each. They cannot be counted against
        // each other where the link is not seen to come up.
        if (!Facts.Shows(Evidence.MainLink) || Facts.Link.CameUp)
        {
            attempts.Clear();
        }

        if (dpcd.AttemptBegan)
        {
            tried = default;
            int count = ++CollectionsMarshal.GetValueRefOrAddDefault(
                attempts,
                (dpcd.Rate.Mbps ?? dpcd.Rate.Index, dpcd.Lanes),
                out _
            );
            Limit(count, Attempts, "at training one link, without success");
        }

        if (!dpcd.IsTraining || Facts.Exchange is null)
        {
            tried = !Facts.Shows(Evidence.AllAccesses) && !dpcd.IsTraining ? default : tried;
            return;
        }

        if (dpcd.StatusWasRead)
        {
            bool recovers = dpcd.Pattern == LinkPattern.Tps1;
            (LinkPattern, uint) now = (dpcd.Pattern, recovers ? dpcd.Drive : 0);

            // Reading a good status again is no new try.
            if (now != tried || !phaseWasDone)
            {
                (tries, tried) = (now == tried ? tries + 1 : 1, now);
                Limit(
                    tries,
                    recovers ? TrainingAttempt.RecoveryTries : TrainingAttempt.EqualisationTries,
                    recovers ? "at clock recovery with unchanged levels" : "at equalisation"
                );
            }
        }

        phaseWasDone = dpcd.PhaseIsDone;
    }

    private void Limit(int count, int most, string what)
    {
        Exercise(Name);
        if (count == most + 1 && IsFirstBreach(Name))
        {
            Report(
                Error(
                    Name,
                    Facts.Now,
                    $"The source made more than {most} tries {what}; "
                        + "fall back to a lower rate or fewer lanes, or give up.",
                    $"{count} tries",
                    $"up to {most} tries"
                )
            );
        }
    }
}
