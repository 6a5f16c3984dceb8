// The look of the report, and the only ways in which a result gets into it.
#let results = json("results.json")

#let fixed(x, digits: 2) = {
  let (whole, ..rest) = str(calc.round(calc.abs(float(x)), digits: digits)).split(".")
  let decimals = rest.join() + "0" * digits
  (if x < 0 { "−" } else { "" }) + whole + if digits > 0 { "." + decimals.slice(0, digits) }
}
#let percent(x, digits: 0) = fixed(100 * x, digits: digits) + "%"
#let db(x, digits: 0) = fixed(x, digits: digits) + "\u{a0}dB"

// A sentence that the numbers must bear out.
#let given(true-now, what) = assert(true-now, message: "the results no longer show that " + what)

#let plot(name, notebook, caption, width: 55%) = figure(
  image(name + ".svg", width: width),
  caption: [#caption _Made by_ #raw(notebook + ".ipynb").],
)

#let ruled(caption, columns, align, header, rows) = figure(
  table(
    columns: columns,
    align: align,
    stroke: (_, y) => (top: if y < 2 { 0.6pt } else { 0.3pt + luma(200) }),
    inset: (x: 5pt, y: 4pt),
    table.header(..header.map(strong)),
    ..rows.flatten(),
    table.hline(stroke: 0.6pt),
  ),
  caption: caption,
)

#let report(title, body) = {
  set document(title: title, author: "The coopamc contributors", date: none)
  set page(paper: "a4", margin: (x: 2.4cm, y: 2.1cm), numbering: "1")
  set text(size: 10.5pt, lang: "en", region: "gb")
  set par(justify: true)
  set heading(numbering: "1.1")
  show heading: set block(above: 1.5em, below: 0.8em)
  set figure(supplement: it => if it.func() == table [Table] else [Fig.])
  show figure: set block(above: 1.4em, below: 1.4em)
  show figure.where(kind: table): set figure.caption(position: top)
  show figure.caption: set text(size: 9.5pt)
  show table: set text(size: 9pt)
  show table: set par(justify: false)
  align(center)[
    #par(justify: false, text(size: 16pt, weight: "bold", hyphenate: false, title))
    The coopamc contributors \
    #text(size: 9.5pt)[coopamc #results.version]
  ]
  body
}
