namespace Dtr.Core;

/// <summary>What a code means, as Stata, SPSS and SAS record it: 1 is "placebo".</summary>
internal sealed record ValueLabel(Cell Code, string Label);
