using System.Text.Json;
using System.Text.Json.Nodes;
using LinkSim.Formats.Files;
using LinkSim.Formats.Traces;
using LinkSim.Protocol.Text;

namespace LinkSim.Vm.Guests;

/// <summary>A folder that <c>linksim vm prepare</c> has made.</summary>
/// <param name="Folder">Its full path.</param>
/// <param name="KernelVersion">As <c>uname -r</c> gives it.</param>
internal sealed record Guest(string Folder, string KernelVersion)
{
    /// <summary>Of the folder, and of what its agent shares with the host.</summary>
    public const int Format = 1;

    public const string KernelName = "kernel";
    public const string InitramfsName = "initramfs";
    public const string ManifestName = "guest.json";

    public string Kernel => Path.Combine(Folder, KernelName);

    public string Initramfs => Path.Combine(Folder, InitramfsName);

    public string Manifest => new JsonObject { ["format"] = Format, ["kernel"] = KernelVersion }.ToJsonString() + "\n";

    /// <exception cref="InputException">It is no guest, or is of a later format.</exception>
    public static Guest Open(string folder)
    {
        string[] names = [ManifestName, KernelName, InitramfsName];
        if (names.FirstOrDefault(name => !File.Exists(Path.Combine(folder, name))) is { } missing)
        {
            throw NoGuest(folder, Directory.Exists(folder) ? $"it has no {missing}" : "there is no such folder");
        }

        try
        {
            string text = InputFile.ReadText(Path.Combine(folder, ManifestName), "guest", maxMebibytes: 1);
            using var manifest = JsonDocument.Parse(text);
            int format = manifest.RootElement.GetProperty("format").GetInt32();
            return format <= Format
                ? new Guest(Path.GetFullPath(folder), manifest.RootElement.PrintableOrNull("kernel") ?? "")
                : throw new InputException(
                    $"The guest {Words.Quote(folder)} has format {format}, "
                        + $"and this LinkSim runs only format {Format}; upgrade LinkSim."
                );
        }
        catch (Exception e)
            when (e is JsonException or KeyNotFoundException or InvalidOperationException or FormatException)
        {
            throw NoGuest(folder, $"its {ManifestName} is damaged");
        }
    }

    private static InputException NoGuest(string folder, string reason) =>
        new($"{Words.Quote(folder)} is not a guest, since {reason}; make one with 'linksim vm prepare --out'.");
}
