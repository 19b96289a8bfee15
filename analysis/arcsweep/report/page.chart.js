// Fits a figure to a narrow screen: the legend goes under the plot, and long texts wrap.

const NARROW_PIXELS = 640;
const PIXELS_A_CHARACTER = 6.5;

// Texts are escaped already, so one character may be an entity.
function characters(text) {
  return text.match(/<[^>]*>|&[^;]*;|./gsu) ?? [];
}

function wrapped(text, room) {
  return text.split("<br>").flatMap((paragraph) => {
    const lines = [];
    for (const word of paragraph.split(" ")) {
      if (lines.length && characters(`${lines.at(-1)} ${word}`).length <= room) lines[lines.length - 1] += ` ${word}`;
      else lines.push(word);
    }
    return lines;
  });
}

function shortened(text, room) {
  const all = characters(text);
  return all.length <= room ? text : `${all.slice(0, room / 2).join("")}…${all.slice(1 - room / 2).join("")}`;
}

function fitted(chart, width) {
  const { data, layout } = structuredClone(chart);
  if (width >= NARROW_PIXELS) return { data, layout };
  const room = Math.floor(width / PIXELS_A_CHARACTER);
  const title = wrapped(layout.title.text, room);
  const names = data.filter((series) => series.showlegend).map((series) => characters(series.name).length);
  const columns = Math.max(1, Math.floor(room / (Math.max(0, ...names) + 8)));
  const top = 20 + 16 * title.length;
  const plot = layout.yaxis.ticktext && !data.some((series) => series.type === "heatmap") ? layout.height - 40 : 340;
  layout.height = top + plot + 20 * Math.ceil(names.length / columns);
  layout.font.size = 11;
  layout.margin = { l: 44, r: 18, t: top, b: 44 };
  layout.title = { text: title.join("<br>"), x: 0, y: 1 - 20 / layout.height, yanchor: "top", font: { size: 12 } };
  Object.assign(layout.legend, { orientation: "h", xref: "container", x: 0, yref: "container", y: 0, yanchor: "bottom" });
  layout.legend.font.size = 11;
  for (const [axis, along] of [[layout.xaxis, room - 18], [layout.yaxis, 42]]) {
    axis.title = { text: wrapped(axis.title.text, along).join("<br>"), standoff: 6, font: { size: 11 } };
  }
  layout.yaxis.ticktext = layout.yaxis.ticktext?.map((text) => {
    const lines = wrapped(text, 16);
    return (lines.length > 2 ? [text] : lines).map((line) => shortened(line, 16)).join("<br>");
  });
  for (const series of data) if (series.colorbar) series.showscale = !series.texttemplate;
  return { data, layout };
}
