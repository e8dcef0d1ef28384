package table

import (
	"io"
	"strings"

	"github.com/nesalab/nesalab/internal/printable"
)

var markdownEscapes = strings.NewReplacer(
	`\`, `\\`, "`", "\\`", "*", `\*`, "_", `\_`, "[", `\[`, "]", `\]`, "<", `\<`, ">", `\>`,
	"|", `\|`, "&", `\&`, "~", `\~`, "$", `\$`, "#", `\#`,
)

// WriteMarkdown writes a pipe table under a heading, with the best figures in bold.
func (t *Table) WriteMarkdown(w io.Writer) error {
	escape := func(s string) string { return markdownEscapes.Replace(printable.Line(s)) }
	columns, rows := t.Shown(All)
	lines := []string{"### " + escape(t.Caption()), ""}
	rule := "|"
	for _, c := range columns {
		rule += choose(c.Left, " :-- |", " --: |")
	}
	for i, cells := range marked(columns, rows, escape, "**", "**") {
		lines = append(lines, "| "+strings.Join(cells, " | ")+" |")
		if i == 0 {
			lines = append(lines, rule)
		}
	}
	for _, note := range t.Notes {
		lines = append(lines, "", escape(note))
	}
	return writeLines(w, lines)
}

// Brackets and stars are braced because \\ would take them as its arguments, and
// dashes and quotes because they form ligatures.
var latexEscapes = strings.NewReplacer(
	`\`, `\textbackslash{}`, "{", `\{`, "}", `\}`, "$", `\$`, "&", `\&`, "#", `\#`, "%", `\%`, "_", `\_`,
	"^", `\textasciicircum{}`, "~", `\textasciitilde{}`, "<", `\textless{}`, ">", `\textgreater{}`, "|", `\textbar{}`,
	"[", "{[}", "]", "{]}", "*", "{*}", "--", "-{}-{}", "`", `\textasciigrave{}`, "'", `\textquotesingle{}`,
	`"`, `\texttt{\char34}`, "–", "--", "−", "$-$", "≥", `$\geq$`, "≤", `$\leq$`, "×", `$\times$`,
	"ε", `$\varepsilon$`, "λ", `$\lambda$`,
)

// WriteLaTeX writes a floating table for the package booktabs, with the best
// figures in bold.
func (t *Table) WriteLaTeX(w io.Writer) error {
	escape := func(s string) string { return latexEscapes.Replace(printable.Line(s)) }
	columns, rows := t.Shown(All)
	caption := strings.Join(append([]string{t.Caption() + "."}, t.Notes...), " ")
	lines := []string{`% Needs \usepackage{booktabs}.`, `\begin{table}`, `\centering\small`, `\caption{` + escape(caption) + `}`}
	if len(rows) > 0 {
		alignment := ""
		for _, c := range columns {
			alignment += choose(c.Left, "l", "r")
		}
		lines = append(lines, `\begin{tabular}{`+alignment+`}`, `\toprule`)
		for i, cells := range marked(columns, rows, escape, `\textbf{`, `}`) {
			lines = append(lines, strings.Join(cells, " & ")+` \\`)
			if i == 0 {
				lines = append(lines, `\midrule`)
			}
		}
		lines = append(lines, `\bottomrule`, `\end{tabular}`)
	}
	return writeLines(w, append(lines, `\end{table}`))
}

// marked returns the headings and then the rows, escaped, with the best cells
// between before and after.
func marked(columns []Column, rows [][]Cell, escape func(string) string, before, after string) [][]string {
	if len(rows) == 0 {
		return nil
	}
	all := make([][]string, 1+len(rows))
	for j, c := range columns {
		all[0] = append(all[0], escape(c.Heading))
		for i, row := range rows {
			text := escape(row[j].Text)
			all[1+i] = append(all[1+i], choose(row[j].Best, before+text+after, text))
		}
	}
	return all
}

func choose(first bool, a, b string) string {
	if first {
		return a
	}
	return b
}

func writeLines(w io.Writer, lines []string) error {
	_, err := io.WriteString(w, strings.Join(lines, "\n")+"\n")
	return err
}
