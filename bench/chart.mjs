const WIDTH = 860
const BARS_LEFT = 140
const BARS_WIDTH = 520
const TOP = 64
const BAR = 12
const ROW = 2 * BAR + 10

// Its own background, so that it can be read on light and dark pages.
const STYLE = `
  text { font: 12px system-ui, sans-serif; fill: #24292f }
  .title { font-size: 16px; font-weight: 600 }
  .small { font-size: 11px; fill: #57606a }
  .end { text-anchor: end }
  .win { font-weight: 600; fill: #0969da }
  .loss { font-weight: 600; fill: #cf222e }`

const escapeXml = (content) => content.replace(/[&<>]/g, (mark) => `&#${mark.charCodeAt(0)};`)
const text = (x, y, style, content) => `<text x="${x}" y="${y}" class="${style}">${escapeXml(content)}</text>`

function drawRow({ name, wall, rival, rivalWall }, top) {
  const bar = (y, time, colour, label) => {
    const width = Math.round((BARS_WIDTH * time) / Math.max(wall, rivalWall))
    return [
      `<rect x="${BARS_LEFT}" y="${y}" width="${width}" height="${BAR - 1}" rx="2" fill="${colour}"/>`,
      text(BARS_LEFT + width + 6, y + BAR - 2, 'small', `${label} ${time.toFixed(2)} s`),
    ]
  }
  const middle = top + BAR + 4
  return [
    text(BARS_LEFT - 10, middle, 'end', name),
    ...bar(top, wall, '#0969da', 'pxi'),
    ...bar(top + BAR, rivalWall, '#afb8c1', rival),
    text(WIDTH - 20, middle, `end ${wall > rivalWall ? 'loss' : 'win'}`, `${(rivalWall / wall).toFixed(2)}×`),
  ]
}

/** An SVG with two bars for each of `rows`, which are `{name, wall, rival, rivalWall}`. */
export function drawChart({ title, subtitle, rows, notes }) {
  const notesTop = TOP + rows.length * ROW + 14
  const height = notesTop + notes.length * 16
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${height}" width="${WIDTH}" role="img">`,
    `<title>${escapeXml(title)}</title>`,
    `<style>${STYLE}</style>`,
    `<rect width="${WIDTH}" height="${height}" rx="6" fill="#fff"/>`,
    text(20, 28, 'title', title),
    text(20, 46, 'small', subtitle),
    ...rows.flatMap((row, i) => drawRow(row, TOP + i * ROW)),
    ...notes.map((note, i) => text(20, notesTop + i * 16, 'small', note)),
    '</svg>\n',
  ].join('\n')
}
