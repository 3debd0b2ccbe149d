namespace Dtr.Reports;

/// <summary>The look of every report: on a screen of any width, and on paper.</summary>
internal static class StyleSheet
{
    public const string Text = """

        :root { color-scheme: light; --ink: #1c2530; --soft: #55616e; --rule: #d7dce2; --tint: #f3f6f9; --accent: #0072b2; }
        * { box-sizing: border-box; }
        body { max-width: 74rem; margin: 0 auto; padding: 2rem 1.25rem; color: var(--ink); background: #fff;
          font: 15px/1.5 system-ui, "Segoe UI", Roboto, Helvetica, Arial, sans-serif; overflow-wrap: break-word; }
        h1 { margin: 0 0 .5rem; font-size: 1.7rem; line-height: 1.25; }
        h2 { margin: 2.6rem 0 .7rem; padding-bottom: .3rem; border-bottom: 2px solid var(--ink); font-size: 1.25rem; }
        h3 { margin: 1.6rem 0 .4rem; font-size: 1.02rem; }
        p { max-width: 52rem; margin: .5rem 0; }
        header p { margin: .1rem 0; color: var(--soft); }
        nav { display: flex; flex-wrap: wrap; gap: .2rem 1.1rem; margin: 1rem 0; }
        a { color: var(--accent); }
        footer { margin-top: 3rem; color: var(--soft); font-size: .85rem; }
        .key { margin: .35rem 0; color: var(--soft); font-size: .88rem; }
        .note { max-width: none; padding: .5rem .8rem; border-left: 4px solid #8b96a2; background: var(--tint); }
        .warning { border-color: #d55e00; background: #fdf2e8; }
        pre { padding: .7rem .9rem; background: var(--tint); font-size: .85rem; white-space: pre-wrap; }
        summary { margin: .5rem 0; color: var(--accent); cursor: pointer; }

        dl { margin: .6rem 0; }
        dt { font-weight: 600; }
        dd { margin: 0; }
        dl.plain div { display: grid; grid-template-columns: 12rem minmax(0, 46rem); column-gap: 1rem; padding: .3rem 0; }
        dl.plain dd { grid-column: 2; }
        dl.rules { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(100%, 20rem), 1fr)); gap: .7rem; }
        dl.rules div { padding: .6rem .9rem; border-left: 4px solid var(--accent); background: var(--tint); }
        dl.rules dt { color: var(--soft); font-size: .85rem; }
        dl.rules dd { padding-left: 1.2rem; text-indent: -1.2rem; font-size: 1.08rem; white-space: pre-wrap; }

        /* The shadow at the right edge shows only while there is more to scroll to. */
        .scroll { max-width: 100%; margin: .8rem 0; overflow-x: auto;
          background: linear-gradient(#fff, #fff) right / 14px 100% no-repeat local,
            linear-gradient(to left, #0003, #0000) right / 12px 100% no-repeat scroll; }
        table { border-collapse: collapse; border-top: 1.5px solid var(--ink); border-bottom: 1.5px solid var(--ink);
          font-size: .9rem; font-variant-numeric: tabular-nums; }
        th, td { padding: .2rem .25rem .2rem 1rem; text-align: right; vertical-align: baseline; white-space: nowrap; }
        thead { border-bottom: 1px solid var(--ink); }
        th { font-weight: 600; }
        .label { text-align: left; white-space: normal; }
        td.label { min-width: 7.5rem; max-width: 30rem; }
        .first { padding-left: 2rem; }
        .pair, .group { text-align: center; }
        .group span { display: block; border-bottom: 1px solid #8b96a2; }
        .mcse { padding-left: .1rem; color: var(--soft); font-size: .82rem; text-align: left; }
        .section th { padding-left: .4rem; background: var(--tint); text-align: left; white-space: normal; }
        .marked { background: #fdf2e8; font-weight: 600; }
        td { padding-right: calc(.25rem + var(--digits, 0) * 1ch + var(--point, 0) * .5ch); }
        .p1 { --digits: 1; } .p2 { --digits: 2; } .p3 { --digits: 3; } .p4 { --digits: 4; }
        .p5 { --digits: 5; } .p6 { --digits: 6; } .p7 { --digits: 7; } .p8 { --digits: 8; } .whole { --point: 1; }

        .charts { display: grid; gap: 1rem 1.4rem; margin: .8rem 0;
          grid-template-columns: repeat(auto-fill, minmax(min(100%, var(--least)), 1fr)); }
        .charts svg { display: block; width: 100%; max-width: var(--most); height: auto; }
        .of2 { --least: 23.5rem; --most: 31rem; } .of3 { --least: 18rem; --most: 25rem; } .of4 { --least: 14.5rem; --most: 21rem; }
        figure { min-width: 0; margin: 0; }
        figcaption { font-size: .9rem; font-weight: 600; }
        figure .key { max-width: 31rem; }
        .drawings { display: flex; flex-wrap: wrap; gap: 1rem 2.5rem; margin: .9rem 0; }
        .drawings svg { display: block; }

        @media (max-width: 40rem) {
          body { padding: 1rem .8rem; }
          h1 { font-size: 1.35rem; }
          dl.plain div { display: block; }
          table { font-size: .8rem; }
          th, td { padding-left: .6rem; }
          th { white-space: normal; }
          td.label { min-width: 0; }
          .first { padding-left: 1rem; }
        }

        @media print {
          @page { margin: 14mm; }
          html { font-size: 11.5px; print-color-adjust: exact; }
          body { max-width: none; padding: 0; font-size: 1rem; }
          nav { display: none; }
          h2, h3, summary, .section { break-after: avoid; }
          figure, tr, dl div, .note { break-inside: avoid; }
          .scroll { overflow: visible; background: none; }
          table { font-size: .8rem; }
          th, td { padding-left: .5rem; }
          .first { padding-left: 1rem; }
          .of2 { --least: 45%; } .of3 { --least: 30%; } .of4 { --least: 22%; }
          .mcse { font-size: .72rem; }
          .drawings svg { max-width: 100%; height: auto; }
          details::details-content { content-visibility: visible; }
        }

        """;
}
