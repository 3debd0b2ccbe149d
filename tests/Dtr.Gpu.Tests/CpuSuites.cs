namespace Dtr.Gpu.Tests;

public sealed class LanguageOn2Lanes : LanguageTests
{
    private protected override IBackend Backend => new CpuBackend(width: 2);
}

public sealed class LanguageOn4Lanes : LanguageTests
{
    private protected override IBackend Backend => new CpuBackend(width: 4);
}

public sealed class LanguageOn8Lanes : LanguageTests
{
    private protected override IBackend Backend => new CpuBackend(width: 8);
}

public sealed class ElementaryOn2Lanes : ElementaryTests
{
    private protected override IBackend Backend => new CpuBackend(width: 2);
}

public sealed class ElementaryOn4Lanes : ElementaryTests
{
    private protected override IBackend Backend => new CpuBackend(width: 4);
}

public sealed class ElementaryOn8Lanes : ElementaryTests
{
    private protected override IBackend Backend => new CpuBackend(width: 8);
}

public sealed class RandomOn2Lanes : RandomTests
{
    private protected override IBackend Backend => new CpuBackend(width: 2);
}

public sealed class RandomOn4Lanes : RandomTests
{
    private protected override IBackend Backend => new CpuBackend(width: 4);
}

public sealed class RandomOn8Lanes : RandomTests
{
    private protected override IBackend Backend => new CpuBackend(width: 8);
}

public sealed class SimulationOnCpu : SimulationTests
{
    private protected override IBackend Backend => new CpuBackend();

    private protected override int RandomScenarios => RandomScenario.Enough;
}

public sealed class CohortsOnCpu : CohortTests
{
    private protected override IBackend Backend => new CpuBackend();

    private protected override int RandomScenarios => 9;
}
