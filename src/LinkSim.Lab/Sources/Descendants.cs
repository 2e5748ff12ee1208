using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using System.Text;

namespace LinkSim.Lab.Sources;

/// <summary>
/// All the processes that one command has started, even those whose parent has gone. They are known by a variable that
/// they inherit, which only Linux shows. A process group would keep the terminal's Ctrl-C from the command.
/// </summary>
internal sealed class Descendants
{
    private const string Processes = "/proc";

    // One of them may start another while they are being ended.
    private const int MostRounds = 10;

    private readonly string variable = $"LINKSIM_COMMAND_{Guid.NewGuid():N}";

    public void Mark(ProcessStartInfo start) => start.Environment[variable] = "1";

    public void End()
    {
        if (!OperatingSystem.IsLinux() || !Directory.Exists(Processes))
        {
            return;
        }

        byte[] mark = Encoding.ASCII.GetBytes($"{variable}=1");
        bool foundAny = true;
        for (int round = 0; foundAny && round < MostRounds; round++)
        {
            foundAny = false;
            foreach (string folder in Directory.GetDirectories(Processes))
            {
                foundAny |= EndIfMarked(folder, mark);
            }
        }
    }

    private static bool EndIfMarked(string folder, byte[] mark)
    {
        try
        {
            if (
                !int.TryParse(Path.GetFileName(folder), NumberStyles.None, CultureInfo.InvariantCulture, out int id)
                || File.ReadAllBytes(Path.Combine(folder, "environ")).AsSpan().IndexOf(mark) < 0
            )
            {
                return false;
            }

            using var process = Process.GetProcessById(id);
            process.Kill();
            return true;
        }
        catch (Exception e)
            when (e
                    is IOException
                        or UnauthorizedAccessException
                        or ArgumentException
                        or InvalidOperationException
                        or Win32Exception
            )
        {
            // It has just ended, or is another user's.
            return false;
        }
    }
}
