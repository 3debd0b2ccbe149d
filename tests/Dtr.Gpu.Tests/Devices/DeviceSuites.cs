namespace Dtr.Gpu.Tests;

public sealed class LanguageOnOpenCL : LanguageTests
{
    private protected override IBackend Backend => TestDevices.OpenCL;
}

public sealed class LanguageOnPtx : LanguageTests
{
    private protected override IBackend Backend => TestDevices.Ptx;
}

public sealed class ElementaryOnOpenCL : ElementaryTests
{
    private protected override IBackend Backend => TestDevices.OpenCL;
}

public sealed class ElementaryOnPtx : ElementaryTests
{
    private protected override IBackend Backend => TestDevices.Ptx;
}

public sealed class RandomOnOpenCL : RandomTests
{
    private protected override IBackend Backend => TestDevices.OpenCL;
}

public sealed class RandomOnPtx : RandomTests
{
    private protected override IBackend Backend => TestDevices.PtxSample(256);
}

public sealed class SimulationOnOpenCL : SimulationTests
{
    private protected override IBackend Backend => TestDevices.OpenCL;

    private protected override int RandomScenarios => 2;
}

public sealed class SimulationOnPtx : SimulationTests
{
    private protected override IBackend Backend => TestDevices.PtxSample(2);

    private protected override int RandomScenarios => 8;
}

public sealed class CohortsOnOpenCL : CohortTests
{
    private protected override IBackend Backend => TestDevices.OpenCL;

    private protected override int RandomScenarios => 2;
}

public sealed class CohortsOnPtx : CohortTests
{
    private protected override IBackend Backend => TestDevices.PtxSample(2);
}
