export const STYLE = `
*{box-sizing:border-box}
body{margin:0;background:#f4f5f7;color:#1a1a1a;font:15px/1.5 system-ui,"Segoe UI",Helvetica,Arial,sans-serif;overflow-wrap:anywhere}
main{max-width:1240px;margin:0 auto;padding:32px 20px}
h1{margin:0;font-size:28px;line-height:1.2}
h2{margin:0 0 12px;font-size:19px}
p{max-width:80ch;margin:10px 0}
header p,footer,figcaption,dt,dd small{color:#565d68}
footer,figcaption,dt,dd small{font-size:13px;font-weight:400}
section{margin:20px 0;padding:20px 24px;background:#fff;border:1px solid #dfe2e7;border-radius:8px}
.warning{padding:8px 14px;background:#fff6e0;border-left:4px solid #e69f00}
dl{display:grid;grid-template-columns:repeat(auto-fill,minmax(min(210px,45%),1fr));gap:12px;margin:12px 0}
dl div{padding:10px 14px;background:#f4f5f7;border-radius:6px}
dd{margin:0;font-size:19px;font-weight:600}
dd small{display:block}
dd span{display:inline-block;white-space:pre-wrap;font-size:15px;font-weight:400}
figure{margin:14px 0;min-width:0}
.table{overflow-x:auto}
.table figcaption{margin-bottom:4px}
table{border-collapse:collapse;border-block:1.5px solid #1a1a1a;font-variant-numeric:tabular-nums}
th,td{padding:5px 10px;text-align:left;min-width:6em}
td:first-child{min-width:9em}
th{border-bottom:1px solid #1a1a1a;font-weight:600}
tbody tr:nth-child(even){background:#f7f8fa}
.number{text-align:right}
td.number{white-space:nowrap}
.figures{display:grid;grid-template-columns:repeat(auto-fit,minmax(min(460px,100%),1fr));gap:0 20px}
.figures figure{text-align:center}
.figures .wide{grid-column:1/-1}
.figures figure>svg{max-width:100%;height:auto}
.controls{display:flex;gap:12px;align-items:center;max-width:480px;margin:6px auto}
.controls input{flex:1;min-width:0;accent-color:#0072b2}
.controls button{width:72px;padding:4px;font:inherit;color:#fff;background:#0072b2;border:0;border-radius:5px;cursor:pointer}
pre{margin:0;padding:12px 14px;background:#f4f5f7;border-radius:6px;font:13px/1.45 ui-monospace,Menlo,Consolas,monospace;white-space:pre-wrap}
@page{margin:15mm}
@media print{
body{background:#fff;font-size:12px;print-color-adjust:exact}
main{padding:0}
h1{font-size:22px}
h2,dd{font-size:15px}
h2,.table figcaption{break-after:avoid}
section{margin:16px 0;border:0;padding:0}
footer,figcaption,dt,dd small,dd span,pre{font-size:10.5px}
dl{grid-template-columns:repeat(4,1fr);gap:6px}
dl div{padding:6px 10px}
dl div,tr,.figures figure,.table:not(:has(tr:nth-child(20))){break-inside:avoid}
.table{overflow:visible}
th,td{min-width:0;padding:3px 8px}
tr:not(:has(th:nth-child(9))) th{min-width:6em}
.figures{display:block;orphans:1;widows:1;text-align:center}
.figures figure{display:inline-block;width:49%;margin:6px 0;vertical-align:top}
.figures .wide{width:100%}
.figures figure:only-child:not(.wide){width:65%}
.figures figure>svg{max-height:240mm}
.controls{display:none}
}
`;

/** Takes each animation over from its own clock. Without scripts the animations simply play. */
export const PLAYER = `
for (const player of document.querySelectorAll(".player")) {
  const frames = [...player.querySelectorAll(".frame")];
  const slider = player.querySelector("input");
  const button = player.querySelector("button");
  let timer;
  for (const clock of player.querySelectorAll("animate")) clock.remove();
  const show = (index) => {
    slider.value = index;
    slider.setAttribute("aria-valuetext", frames[index].getAttribute("aria-label"));
    frames.forEach((frame, i) => frame.setAttribute("visibility", i === index ? "visible" : "hidden"));
  };
  const step = () => show((slider.valueAsNumber + 1) % frames.length);
  const play = (on) => {
    clearInterval(timer);
    timer = on ? setInterval(step, 1000 / player.dataset.rate) : undefined;
    button.textContent = on ? "Pause" : "Play";
  };
  button.addEventListener("click", () => play(timer === undefined));
  slider.addEventListener("input", () => {
    play(false);
    show(slider.valueAsNumber);
  });
  show(frames.findIndex((frame) => frame.getAttribute("visibility") === "visible"));
}
`;
