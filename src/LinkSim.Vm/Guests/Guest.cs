using System.Text.Json;
using System.Text.Json.Nodes;
using LinkSim.Formats.Files;
using LinkSim.Protocol.Text;

namespace LinkSim.Vm.Guests;

/// <summary>A folder that <c>linksim vm prepare</c> has made.</summary>
/// <param name="Folder">Its full path.</param>
/// <param name="KernelVersion">As <c>uname -r</c> gives it.</param>
internal sealed record Guest(string Folder, string KernelVersion)
{
    /// <summary>Of the folder, and of what its agent shares with the host.</summary>
    public const int Format = 2;

    public const string KernelName = "kernel";
    public const string InitramfsName = "initramfs";
    public const string ManifestName = "guest.json";

    public string Kernel => Path.Combine(Folder, KernelName);

    public string Initramfs => Path.Combine(Folder, InitramfsName);

    /// <summary>The text of guest.json. The lengths show a copy that was cut short.</summary>
    public string Manifest(long kernelBytes, long initramfsBytes)
    {
        var manifest = new JsonObject
        {
            ["format"] = Format,
            ["kernel"] = KernelVersion,
            ["bytes"] = new JsonObject { [KernelName] = kernelBytes, [InitramfsName] = initramfsBytes },
        };
        return manifest.ToJsonString() + "\n";
    }

    /// <summary>Whether the folder's guest.json is LinkSim's, of any format, whatever has become of the rest.</summary>
    public static bool HasManifest(string folder)
    {
        try
        {
            JsonElement manifest = ReadManifest(folder);
            return manifest.GetProperty("format").GetInt32() > 0
                && manifest.GetProperty("kernel").GetString() is not null;
        }
        catch (Exception e) when (e is InputException || IsDamage(e))
        {
            return false;
        }
    }

    /// <exception cref="InputException">It is no guest, is damaged, or is of another format.</exception>
    public static Guest Open(string folder)
    {
        string[] names = [ManifestName, KernelName, InitramfsName];
        if (names.FirstOrDefault(name => !File.Exists(Path.Combine(folder, name))) is { } missing)
        {
            throw NoGuest(folder, Directory.Exists(folder) ? $"it has no {missing}" : "there is no such folder");
        }

        try
        {
            JsonElement manifest = ReadManifest(folder);
            int format = manifest.GetProperty("format").GetInt32();
            if (format > Format)
            {
                throw new InputException(
                    $"The guest {Words.Quote(folder)} has format {format}, "
                        + $"and this LinkSim runs only format {Format}; upgrade LinkSim."
                );
            }

            if (format is > 0 and < Format)
            {
                throw NoGuest(folder, "an earlier LinkSim made it");
            }

            if (format < 1 || manifest.GetProperty("kernel").GetString() is not { } version)
            {
                throw new FormatException();
            }

            if (manifest.TryGetProperty("bytes", out JsonElement lengths))
            {
                CheckLength(folder, KernelName, lengths);
                CheckLength(folder, InitramfsName, lengths);
            }

            return new Guest(Path.GetFullPath(folder), Words.Printable(version));
        }
        catch (Exception e) when (IsDamage(e))
        {
            throw NoGuest(folder, $"its {ManifestName} is damaged");
        }
    }

    private static JsonElement ReadManifest(string folder) =>
        JsonElement.Parse(InputFile.ReadText(Path.Combine(folder, ManifestName), "guest", maxMebibytes: 1));

    private static bool IsDamage(Exception e) =>
        e is JsonException or KeyNotFoundException or InvalidOperationException or FormatException;

    private static void CheckLength(string folder, string name, JsonElement lengths)
    {
        using FileStream file = InputFile.Open(Path.Combine(folder, name), name);
        if (file.Length != lengths.GetProperty(name).GetInt64())
        {
            throw NoGuest(folder, $"its {name} is cut short or was changed");
        }
    }

    private static InputException NoGuest(string folder, string reason) =>
        new($"{Words.Quote(folder)} is not a guest, since {reason}; make one with 'linksim vm prepare --out'.");
}
