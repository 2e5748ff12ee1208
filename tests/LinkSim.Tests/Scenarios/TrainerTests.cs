namespace LinkSim.Tests.Scenarios;

/// <summary>How the reference source trains a sink that makes it hard.</summary>
[TestClass]
public sealed class TrainerTests
{
    [TestMethod]
    public void TheTrainerStopsEqualisingOnceClockRecoveryIsLost()
    {
        Story story = Story.Of("sink.fails_on=tps2");
        Assert.Contains("lost clock recovery during equalisation", story.Result.ToString());
        Assert.HasCount(2, story.Replies("90020205"));
    }

    [TestMethod]
    [DataRow(3, "at maximum swing", 2)]
    [DataRow(2, "after 5 tries at one level", 6)]
    public void TheTrainerCountsItsTriesFromEachNewLevel(int asked, string words, int reads)
    {
        Story story = Story.Of($"sink.lock=[{{reach=\"nothing\",ask_swing={asked},ask_pre_emphasis=0}}]");
        Assert.Contains(words, story.Result.ToString());
        Assert.HasCount(reads, story.Replies("90020205"));
    }

    [TestMethod]
    public void TheTrainerGivesEachOfFourLanesItsOwnLevel() =>
        Assert.AreEqual(
            "4 x 2.7 Gb/s (swing 0, pre-emphasis 0; swing 1, pre-emphasis 0; "
                + "swing 2, pre-emphasis 0; swing 0, pre-emphasis 1)",
            Story.Of("training.lane-levels").Trainings.Single()
        );
}
