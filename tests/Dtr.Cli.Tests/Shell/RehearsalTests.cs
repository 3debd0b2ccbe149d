namespace Dtr.Cli.Tests;

public class RehearsalTests
{
    [Theory]
    [InlineData("fit")]
    [InlineData("simulate")]
    public async Task The_toy_job_runs_to_its_end(string command) =>
        Assert.Null(await Record.ExceptionAsync(() => Rehearsal.StartFor([command], cores: 2)));

    [Theory]
    [InlineData("simulate hiv --threads 1", 8)]
    [InlineData("simulate hiv", 1)]
    [InlineData("devices", 8)]
    public void There_is_none_without_a_spare_core_or_a_need(string command, int cores) =>
        Assert.True(Rehearsal.StartFor(command.Split(' '), cores) is null);
}
