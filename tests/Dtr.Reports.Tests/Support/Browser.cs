using System.Diagnostics;
using System.Net.WebSockets;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Dtr.Reports.Tests;

/// <summary>A headless Chromium of our own, driven over its debugging protocol on loopback. It can resolve no host name.</summary>
internal sealed class Browser : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("dtr-browser-");
    private readonly ClientWebSocket socket = new();
    private readonly Process process;
    private string session;
    private int calls;

    private Browser(string program)
    {
        string[] arguments =
        [
            "--headless",
            "--disable-gpu",
            "--disable-quic",
            "--no-first-run",
            "--disable-background-networking",
            "--disable-component-update",
            "--disable-sync",
            "--disable-dev-shm-usage",
            "--no-proxy-server",
            "--host-resolver-rules=MAP * ~NOTFOUND",
            "--hide-scrollbars",
            "--remote-debugging-port=0",
            $"--user-data-dir={folder.FullName}",
            // Chromium refuses to start its sandbox as root.
            .. Environment.IsPrivilegedProcess && OperatingSystem.IsLinux() ? ["--no-sandbox"] : Array.Empty<string>(),
        ];
        process = Process.Start(new ProcessStartInfo(program, arguments) { RedirectStandardError = true });
    }

    public static string Program { get; } =
        (
            from name in new[] { "chromium", "chromium-browser", "google-chrome", "chrome.exe" }
            from place in (Environment.GetEnvironmentVariable("PATH") ?? "").Split(
                Path.PathSeparator,
                StringSplitOptions.RemoveEmptyEntries
            )
            select Path.Combine(place, name)
        ).FirstOrDefault(File.Exists);

    /// <summary>What the browser has announced since the page was opened.</summary>
    public List<JsonNode> Events { get; } = [];

    public static async Task<Browser> Start()
    {
        var browser = new Browser(Program);
        try
        {
            await browser.Connect();
            return browser;
        }
        catch
        {
            browser.Dispose();
            throw;
        }
    }

    public async Task Open(string html)
    {
        string path = Path.Combine(folder.FullName, $"report{calls}.html");
        await File.WriteAllTextAsync(path, html);
        Events.Clear();
        await Call("Page.navigate", new { url = new Uri(path).AbsoluteUri });
        while (!Events.Exists(each => (string)each["method"] == "Page.loadEventFired"))
        {
            Events.Add(await Receive());
        }
    }

    public Task Resize(int width) =>
        Call(
            "Emulation.setDeviceMetricsOverride",
            new
            {
                width,
                height = 900,
                deviceScaleFactor = 1,
                mobile = false,
            }
        );

    public async Task<JsonNode> Evaluate(string expression)
    {
        JsonNode reply = await Call("Runtime.evaluate", new { expression, returnByValue = true });
        return reply["exceptionDetails"] is { } fault
            ? throw new InvalidOperationException(fault.ToJsonString())
            : reply["result"]["value"];
    }

    public async Task<JsonNode> Call(string method, object arguments)
    {
        var request = new JsonObject
        {
            ["id"] = ++calls,
            ["method"] = method,
            ["params"] = JsonSerializer.SerializeToNode(arguments),
        };
        if (session is not null)
        {
            request["sessionId"] = session;
        }

        await socket.SendAsync(
            JsonSerializer.SerializeToUtf8Bytes(request),
            WebSocketMessageType.Text,
            endOfMessage: true,
            CancellationToken.None
        );
        JsonNode message;
        while ((int?)(message = await Receive())["id"] != calls)
        {
            Events.Add(message);
        }

        return message["result"] ?? throw new InvalidOperationException($"{method}: {message["error"]}");
    }

    public void Dispose()
    {
        socket.Dispose();
        process.Kill(entireProcessTree: true);
        process.WaitForExit(Patience);
        process.Dispose();
        try
        {
            folder.Delete(recursive: true);
        }
        catch (IOException)
        {
            // A helper process that is still dying may hold a file of the profile.
        }
    }

    private async Task Connect()
    {
        const string Announcement = "DevTools listening on ";
        using var timeout = new CancellationTokenSource(Patience);
        List<string> said = [];
        while (said.Count == 0 || !said[^1].StartsWith(Announcement, StringComparison.Ordinal))
        {
            said.Add(
                await process.StandardError.ReadLineAsync(timeout.Token)
                    ?? throw new InvalidOperationException($"Chromium did not start:\n{string.Join('\n', said)}")
            );
        }

        _ = process.StandardError.BaseStream.CopyToAsync(Stream.Null, CancellationToken.None);
        socket.Options.Proxy = null;
        await socket.ConnectAsync(new Uri(said[^1][Announcement.Length..]), timeout.Token);
        string targetId = (string)(await Call("Target.createTarget", new { url = "about:blank" }))["targetId"];
        session = (string)(await Call("Target.attachToTarget", new { targetId, flatten = true }))["sessionId"];
        foreach (string domain in new[] { "Page", "Log", "Network" })
        {
            await Call($"{domain}.enable", new { });
        }
    }

    private async Task<JsonNode> Receive()
    {
        using var timeout = new CancellationTokenSource(Patience);
        using var message = new MemoryStream();
        var buffer = new byte[1 << 16];
        WebSocketReceiveResult part;
        do
        {
            part = await socket.ReceiveAsync(buffer, timeout.Token);
            message.Write(buffer, 0, part.Count);
        } while (!part.EndOfMessage);

        return JsonNode.Parse(message.ToArray());
    }
}
