using LinkSim.Formats.Traces;
using LinkSim.Judging.Results;
using LinkSim.Reports.Folders;

namespace LinkSim.Lab.Sweeps;

/// <summary>The files that a sweep saves.</summary>
internal static class SweepFiles
{
    /// <summary>Makes the folder, and clears earlier results from it.</summary>
    /// <exception cref="InputException">It cannot be written.</exception>
    public static void Claim(string folder) =>
        new ReportFolder(folder).Claim([SavedFiles.SweepName, FileNames.Result, FileNames.Page]);

    /// <exception cref="InputException">The folder cannot be written.</exception>
    public static void Save(SweepResult sweep, string folder)
    {
        Claim(folder);
        var files = new ReportFolder(folder);
        files.WriteText(SavedFiles.SweepName, SweepCsv.Create(sweep));
        files.WriteText(FileNames.Result, Json(sweep) + "\n");
        files.WriteText(FileNames.Page, SweepPage.Create(sweep));
    }

    public static string Json(SweepResult sweep) =>
        JsonDocuments.Create(json =>
        {
            void WriteValues(IEnumerable<string> values)
            {
                json.WriteStartArray("values");
                foreach (string value in values)
                {
                    json.WriteStringValue(value);
                }

                json.WriteEndArray();
            }

            json.WriteString("panel", sweep.Panel);
            json.WriteString("board", sweep.Board);
            json.WriteString("scenario", sweep.Scenario);
            json.WriteNumber("dwellUs", sweep.Dwell.Microseconds);
            json.WriteObjects("axes", sweep.Axes, axis =>
            {
                json.WriteString("key", axis.Key);
                WriteValues(axis.Values);
            });
            json.WriteObjects("cells", sweep.Cells, cell =>
            {
                WriteValues(cell.Values);
                json.WriteString("outcome", SweepGrid.Name(cell.Outcome));
                json.WriteNumberOrNull("lanes", cell.Link?.Lanes);
                json.WriteNumberOrNull("rateMbps", cell.Link?.Rate.Mbps);
                json.WriteNumberOrNull("swing", cell.Swing);
                json.WriteNumberOrNull("preEmphasis", cell.PreEmphasis);
                json.WriteNumberOrNull("trainingUs", cell.TrainingTime?.Microseconds);
                json.WriteNumberOrNull("symbolErrors", cell.SymbolErrors);
                json.WriteString("detail", cell.Detail);
            });
        });
}
