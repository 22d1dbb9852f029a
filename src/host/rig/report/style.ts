export const STYLE = `
:root { color-scheme: light dark; --page: #f5f6f8; --card: #fff; --ink: #1b2028; --soft: #5a6472; --rule: #dde1e7;
  --pass: #17753a; --fail: #c0262c; --c0: #1769c2; --c1: #c75b00; --c2: #0b8577; --c3: #8a46b8; }
@media (prefers-color-scheme: dark) {
  :root { --page: #13161b; --card: #1c2027; --ink: #e6e9ee; --soft: #9aa4b2; --rule: #333a45;
    --pass: #5cc983; --fail: #ff8085; --c0: #6db1ff; --c1: #ffa65c; --c2: #4fd1c1; --c3: #cf9bf5; }
}
* { box-sizing: border-box; }
body { margin: 0 auto; padding: 24px 16px; max-width: 1100px; background: var(--page); color: var(--ink);
  font: 15px/1.45 system-ui, sans-serif; overflow-wrap: break-word; }
h1 { margin: 0; font-size: 26px; }
h2 { margin: 0 0 10px; font-size: 18px; }
p { margin: 4px 0; }
a { color: inherit; }
code { font-size: 0.92em; }
section { margin-top: 16px; padding: 16px; background: var(--card); border: 1px solid var(--rule); border-radius: 8px; }
.pass { color: var(--pass); }
.fail { color: var(--fail); }
.skip, .soft, dt, thead { color: var(--soft); }
dl { display: grid; grid-template-columns: max-content minmax(0, 1fr); gap: 2px 16px; margin: 12px 0 0; }
dd { margin: 0; }
.finding { margin-top: 12px; padding-left: 12px; border-left: 3px solid var(--fail); }
nav { display: grid; grid-template-columns: repeat(auto-fill, minmax(140px, 1fr)); gap: 8px; }
nav a { padding: 8px 10px; border: 1px solid var(--rule); border-radius: 6px; text-decoration: none; }
nav a.failed { border-color: var(--fail); }
nav small { display: block; color: var(--soft); }
table { width: 100%; border-collapse: collapse; table-layout: fixed; font-variant-numeric: tabular-nums; }
th, td { padding: 5px 8px 5px 0; border-top: 1px solid var(--rule); text-align: left; vertical-align: top; }
th { font-weight: 500; }
thead th { border: 0; font-size: 13px; }
thead th:first-child { width: 26%; }
thead th:nth-child(2) { width: 11%; }
.plots { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(280px, 100%), 1fr)); gap: 16px; margin-bottom: 12px; }
figure { margin: 0; break-inside: avoid; }
figcaption { font-size: 13px; font-weight: 600; }
figure > svg { display: block; width: 100%; }
text { font-size: 11px; fill: var(--soft); }
.grid { stroke: var(--rule); }
.zero { stroke: var(--soft); }
polyline { fill: none; stroke: currentColor; stroke-width: 1.8; stroke-linejoin: round; }
circle { fill: currentColor; }
.s0 { color: var(--c0); }
.s1 { color: var(--c1); stroke-dasharray: 5 3; }
.s2 { color: var(--c2); stroke-dasharray: 2 2; }
.s3 { color: var(--c3); stroke-dasharray: 8 2 2 2; }
.keys { display: flex; flex-wrap: wrap; justify-content: center; gap: 0 12px; font-size: 13px; }
.keys svg { width: 20px; margin-right: 4px; vertical-align: middle; }
@media (max-width: 600px) {
  section { padding: 12px; }
  thead { display: none; }
  tr { display: grid; grid-template-columns: minmax(0, 1fr) auto; padding: 5px 0; border-top: 1px solid var(--rule); }
  th, td { padding: 0; border: 0; }
  td:nth-child(n + 3) { grid-column: 1 / -1; font-size: 14px; }
  td:nth-child(4) { color: var(--soft); }
  td:nth-child(4):not(:empty)::before { content: 'expected: '; }
}
`;
