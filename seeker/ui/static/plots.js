// Drawing with Plotly. It is large, so it is loaded only when a chart is about to be seen.
"use strict";

const plotlySource = document.currentScript.dataset.plotly;
let plotlyLoaded;

async function draw(element, { data, layout }) {
  plotlyLoaded ??= new Promise((onload) => {
    document.head.append(Object.assign(document.createElement("script"), { src: plotlySource, onload }));
  });
  await plotlyLoaded;
  const axis = (own) => ({
    automargin: true, zeroline: false, showline: true, linecolor: "#b6bec9", gridcolor: "#e8ebef",
    exponentformat: "none", separatethousands: true, hoverformat: ",.5~r",
    ...own, title: { standoff: 10, ...own.title },
  });
  const touch = matchMedia("(pointer: coarse)").matches;
  await Plotly.react(element, data, {
    font: { family: getComputedStyle(document.body).fontFamily, size: 12, color: "#1f2937" },
    margin: { l: 10, r: 14, t: layout.showlegend ? 30 : 8, b: 10 },
    legend: { orientation: "h", x: 0, y: 1.01, yanchor: "bottom", itemclick: false, itemdoubleclick: false },
    hovermode: "closest", hoverlabel: { bgcolor: "#fff", font: { color: "#1f2937" }, align: "left" },
    barmode: "overlay", dragmode: touch ? false : "zoom", uirevision: "kept",
    ...layout, xaxis: axis(layout.xaxis), yaxis: axis(layout.yaxis),
  }, { responsive: true, displayModeBar: false });
}

/** The server words a chart's labels to suit its width, so it is asked again if that changes. */
async function fetchChart(chart) {
  const width = chart.clientWidth;
  if (Math.abs(width - (chart.dataset.width ?? 0)) < 0.2 * width) return;
  chart.dataset.width = width;
  const figure = await ask(`${chart.dataset.figure}&width=${width}`);
  if (figure.error) chart.textContent = figure.error;
  else if (figure.picture) chart.replaceChildren(Object.assign(new Image(), { src: figure.picture, alt: "" }));
  else draw(chart, figure);
}

const resized = new ResizeObserver((entries) => entries.forEach(({ target }) => fetchChart(target)));
const nearlySeen = new IntersectionObserver((entries) => {
  for (const { target, isIntersecting } of entries) if (isIntersecting) resized.observe(target);
}, { rootMargin: "300px" });
for (const chart of document.querySelectorAll("[data-figure]")) nearlySeen.observe(chart);
