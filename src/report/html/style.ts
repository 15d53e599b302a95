export const STYLE = `
:root {
  color-scheme: light dark;
  --page: #fff; --panel: #f5f6f8; --line: #d3d7de; --text: #1b1f27; --quiet: #555d6b;
  --bad: #b0202c; --bad-tint: #fde8e9; --good: #14662f; --good-tint: #e0f6e5;
  --note: #0a58b8; --note-tint: #e2eefd; --warn: #7d5300;
}
@media (prefers-color-scheme: dark) {
  :root {
    --page: #12151b; --panel: #1b2029; --line: #39414f; --text: #e5e9f0; --quiet: #a2abba;
    --bad: #ff9a9f; --bad-tint: #41201f; --good: #7ddc97; --good-tint: #16331f;
    --note: #8abcff; --note-tint: #182c4a; --warn: #e8be5c;
  }
}
* { box-sizing: border-box; }
[hidden] { display: none !important; }
body { margin: 0 auto; max-width: 68rem; padding: 1.25rem; background: var(--page); color: var(--text);
  font: 15px/1.5 system-ui, sans-serif; overflow-wrap: anywhere; }
h1 { margin: 0; font-size: 1.5rem; }
h2 { margin: 1.25rem 0 .4rem; font-size: 1.05rem; }
p { margin: .4rem 0; }
code, pre { font: .87rem/1.5 ui-monospace, Menlo, Consolas, "DejaVu Sans Mono", monospace; }
footer, .quiet, dt { color: var(--quiet); }
footer { margin-top: 2rem; }
:focus-visible { outline: 2px solid var(--note); outline-offset: -2px; }
.columns { display: flex; flex-wrap: wrap; gap: 0 2rem; align-items: flex-start; }
.columns > * { flex: 1 1 16rem; min-width: 0; }
.columns > figure { flex: 1.6 1 24rem; margin: 1rem 0 0; }
table { width: 100%; border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { padding: .1rem .4rem; border-bottom: 1px solid var(--line); text-align: right; white-space: nowrap; }
th[scope=row] { text-align: left; font-weight: normal; white-space: normal; }
meter { width: 4rem; vertical-align: middle; }
.sizes { margin-top: 1rem; font-size: .87rem; overflow-x: auto; }
form { display: flex; flex-wrap: wrap; gap: .5rem .75rem; align-items: end; margin-bottom: .5rem; }
label { display: grid; color: var(--quiet); font-size: .85rem; }
label:first-child { flex: 1 1 12rem; }
input, select, button { height: 2rem; padding: 0 .5rem; border: 1px solid var(--quiet); border-radius: 5px;
  background: var(--page); color: var(--text); font: inherit; font-size: .9rem; }
.finding { margin: .5rem 0; border: 1px solid var(--line); border-radius: 6px;
  content-visibility: auto; contain-intrinsic-size: auto 2.4rem; }
.finding > summary { padding: .4rem .75rem; background: var(--panel); cursor: pointer; }
.finding > summary > * { margin-right: .7rem; }
.finding > summary > .share { float: right; margin: 0; font-variant-numeric: tabular-nums; }
.finding > div { padding: .2rem .9rem .6rem; }
.fails { color: var(--bad); }
.passes { color: var(--warn); }
dl { display: grid; grid-template-columns: 6rem minmax(0, 1fr); gap: .25rem .5rem; margin: .6rem 0; }
dd { margin: 0; }
ul { margin: 0; padding-left: 1.1rem; }
pre { margin: .3rem 0; padding: .4rem .6rem; border-radius: 5px; background: var(--panel);
  white-space: pre-wrap; tab-size: 4; }
pre > * { display: block; text-decoration: none; }
pre i { margin-left: 1.5rem; color: var(--quiet); font-family: system-ui, sans-serif; }
.number { color: var(--quiet); user-select: none; }
mark { background: var(--note-tint); color: var(--note); }
mark.slow, del { background: var(--bad-tint); color: var(--bad); }
ins { background: var(--good-tint); color: var(--good); }
svg { width: 100%; }
svg text { fill: var(--quiet); font-size: 13px; }
svg line { stroke: var(--line); }
polyline { fill: none; stroke: currentColor; stroke-width: 2; }
circle { fill: currentColor; }
.original { color: var(--bad); }
.patched { color: var(--note); }
.patched polyline { stroke-dasharray: 6 4; }
figcaption > * { display: inline-block; margin-right: 1rem; }
`;
