package bundle

import (
	"errors"
	"fmt"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"wsnlab/internal/fault"
	"wsnlab/internal/lazy"
)

const (
	mostSources     = 1000
	mostSourceBytes = 16 << 20
)

// A loader is a LaTeX command that reads a file.
type loader struct {
	endings []string // tried in this order
	isList  bool     // its argument may name several, with commas between
	mayLack bool     // the file may be one of the TeX installation, or optional
}

var loaders = map[string]loader{
	"input": {endings: []string{".tex", ""}}, "include": {endings: []string{".tex"}}, "subfile": {endings: []string{".tex", ""}},
	"InputIfFileExists": {endings: []string{".tex", ""}, mayLack: true},
	"includegraphics":   {endings: []string{"", ".pdf", ".png", ".jpg", ".jpeg", ".eps", ".PDF", ".PNG", ".JPG"}}, "includepdf": {endings: []string{"", ".pdf"}},
	"bibliography": {endings: []string{".bib", ""}, isList: true}, "addbibresource": {endings: []string{""}},
	"bibliographystyle": {endings: []string{".bst"}, mayLack: true},
	"documentclass":     {endings: []string{".cls"}, mayLack: true}, "LoadClass": {endings: []string{".cls"}, mayLack: true},
	"usepackage": {endings: []string{".sty"}, isList: true, mayLack: true}, "RequirePackage": {endings: []string{".sty"}, isList: true, mayLack: true},
	"lstinputlisting": {endings: []string{""}}, "verbatiminput": {endings: []string{""}}, "VerbatimInput": {endings: []string{""}},
	"csvreader": {endings: []string{""}}, "csvautotabular": {endings: []string{""}}, "csvautobooktabular": {endings: []string{""}},
	"pgfplotstableread": {endings: []string{""}, mayLack: true}, "pgfplotstabletypeset": {endings: []string{""}, mayLack: true},
	"table": {endings: []string{""}, mayLack: true}, // as in \addplot table {out/a.csv}
}

var (
	hidden       = lazy.Regexp(`(?s)\\[%\\]|%[^\n]*|\\begin\{(?:comment|verbatim|lstlisting)\}.*?\\end\{(?:comment|verbatim|lstlisting)\}|\\verb\|[^|\n]*\||\\(?:url|href)\{[^{}\n]*\}|(?m:^)\\end\{document\}.*|\\iffalse\b.*?\\(?:fi|else)\b`)
	loading      = lazy.Regexp(`(?:\\([A-Za-z]+)|\s(table))\*?\s*(?:\[(?:[^\[\]{}]|\{[^{}]*\})*\]\s*)*\{((?:[^{}]|\{[^{}]*\})*)\}|\\(input)\s+([\w./-]+)`)
	importing    = lazy.Regexp(`\\(?:sub)?import\*?\{([^{}]*)\}\{([^{}]*)\}`)
	definition   = lazy.Regexp(`\\(?:def|(?:re)?newcommand\*?|providecommand)\s*\{?(\\[A-Za-z]+)\}?\s*\{([^{}#]*)\}`)
	graphicsPath = lazy.Regexp(`\\(graphicspath|input@path)\s*\{((?:\s*\{[^{}]*\})*)\s*\}`)
	macro        = lazy.Regexp(`\\[A-Za-z]+(\{\}| *)`)
	argument     = lazy.Regexp(`#+\d|\\[A-Za-z]+`)
	upwards      = lazy.Regexp(`(\\(?:texttt|path|url|href)\{[^{}]*\})|([{,] *|\\input\s+)(?:\./)?(?:\.\./)+`) // the first form is text, and stays
	upwardsMacro = lazy.Regexp(`(\\(?:def|newcommand)\s*\{?\\[A-Za-z]+\}?\s*\{\.)\.\}`)
)

// A Paper is the files that one LaTeX document reads. Their names in the archive are their paths from
// its folder. A path that leads out of the folder loses its ../, in the archive and in the text.
type Paper struct {
	Files    Files
	Text     string // of all its sources, without comments
	Warnings []string

	locate  func(name string) string
	sources []string // the names of those that are LaTeX
	texts   map[string]string
}

// IsDocument reports whether a LaTeX text is the main file of a document.
func IsDocument(text string) bool {
	text = Visible(text)
	return strings.Contains(text, `\documentclass`) && strings.Contains(text, `\begin{document}`) && !strings.Contains(text, "{subfiles}\n\\begin") && !strings.Contains(text, "{standalone}")
}

// Visible takes out comments and verbatim text, and keeps the lines where they are.
func Visible(text string) string {
	return hidden().ReplaceAllStringFunc(text, func(found string) string { return strings.Repeat("\n", strings.Count(found, "\n")) })
}

// ReadPaper follows a document's main file. locate returns where a path in the document leads on disk.
func ReadPaper(main string, locate func(name string) string) (*Paper, error) {
	p := &Paper{Files: Files{}, locate: locate, texts: map[string]string{}}
	// A macro may be defined after the file that uses it has been read, so go on until nothing is new.
	mistakes := p.add(main)
	for count := 0; count < len(p.Files); {
		count, mistakes = len(p.Files), nil
		for i := 0; i < len(p.sources); i++ {
			mistakes = errors.Join(mistakes, p.follow(p.sources[i]))
		}
	}
	if bbl := strings.TrimSuffix(main, ".tex") + ".bbl"; isFile(locate(bbl)) {
		mistakes = errors.Join(mistakes, p.add(bbl))
	} else if slices.ContainsFunc(p.Files.Names(), func(name string) bool { return path.Ext(name) == ".bib" }) {
		p.Warnings = append(p.Warnings, "there is no "+bbl+"; run BibTeX or Biber first, so that the references do not depend on the server's")
	}
	return p, fault.Input(mistakes)
}

func isFile(name string) bool {
	info, err := os.Stat(name)
	return err == nil && info.Mode().IsRegular()
}

func (p *Paper) add(name string) error {
	packed, file := strings.TrimLeft(path.Clean(name), "/"), File{Path: p.locate(name)}
	for strings.HasPrefix(packed, "../") {
		packed = packed[len("../"):]
	}
	switch earlier, isKnown := p.Files[packed]; {
	case filepath.IsAbs(name):
		return fmt.Errorf("%s is an absolute path, which no other machine has; give it from the paper's folder", name)
	case isKnown && earlier.Path != file.Path:
		return fmt.Errorf("%s and %s would both be packed as %s; rename one", earlier.Path, file.Path, packed)
	case isKnown:
		return nil
	}
	if slices.Contains([]string{".tex", ".sty", ".cls", ".clo", ".cfg", ".def", ".tikz", ".pgf", ".pdf_tex"}, path.Ext(name)) {
		data, err := os.ReadFile(file.Path)
		if err == nil && (len(data) > mostSourceBytes || len(p.sources) == mostSources) {
			err = fmt.Errorf("%s is past the limit of %d MiB, or of %d LaTeX files", name, mostSourceBytes>>20, mostSources)
		}
		if err != nil {
			return err
		}
		file.Contents = append([]byte{}, upwardsMacro().ReplaceAll(upwards().ReplaceAll(data, []byte("$1$2")), []byte("$1}"))...)
		p.sources, p.texts[name] = append(p.sources, name), Visible(string(data))
		p.Text += p.texts[name]
	}
	p.Files[packed] = file
	return nil
}

// follow adds the files that one source reads.
func (p *Paper) follow(source string) (mistakes error) {
	text := importing().ReplaceAllString(p.texts[source], `\input{$1/$2}`)
	for start := 0; ; {
		at := loading().FindStringSubmatchIndex(text[start:])
		if at == nil {
			return mistakes
		}
		part := func(n int) string { return text[start+max(at[2*n], 0) : start+max(at[2*n+1], 0)] }
		command, names, line := part(1)+part(2)+part(4), part(3)+part(5), 1+strings.Count(text[:start+at[0]], "\n")
		start += at[0] + 1 // an argument may hold further commands
		l, reads := loaders[command]
		if !reads {
			continue
		}
		list := []string{names}
		if l.isList {
			list = strings.Split(names, ",")
		}
		for _, name := range list {
			found := p.find(source, command, p.expand(name))
			for _, file := range found {
				mistakes = errors.Join(mistakes, p.add(file))
			}
			// A class or a package reads files of the TeX installation, and so does \input without a folder.
			if found != nil || l.mayLack || path.Ext(source) != ".tex" || isInstalled(command, name) || strings.Contains(text, `\IfFileExists{`+strings.TrimSuffix(name, ".tex")) {
				continue
			}
			mistakes = errors.Join(mistakes, fmt.Errorf("%s:%d: \\%s{%s} names no file that can be found", p.locate(source), line, command, name))
		}
	}
}

func isInstalled(command, name string) bool {
	return command == "input" && slices.Contains([]string{"glyphtounicode", "epsf", "xy"}, strings.TrimSuffix(name, ".tex")) ||
		command == "bibliography" && strings.HasPrefix(strings.TrimSpace(name), "IEEE") || command == "includegraphics" && strings.HasPrefix(name, "example-image")
}

// expand replaces the macros without arguments in a path, as \results in \results/a.pdf.
func (p *Paper) expand(name string) string {
	for range 5 {
		name = macro().ReplaceAllStringFunc(name, func(use string) string {
			for _, m := range definition().FindAllStringSubmatch(p.Text, -1) {
				if m[1] == strings.TrimRight(use, "{} ") {
					return m[2]
				}
			}
			return use
		})
	}
	return strings.NewReplacer("{", "", "}", "", `"`, "").Replace(strings.TrimSpace(name))
}

// find returns the file that a command names. Inside a macro, as in out/#1.pdf, or a loop, it returns
// one for each argument in the paper that makes the path that of a file.
func (p *Paper) find(source, command, name string) (files []string) {
	names, folders := []string{name}, []string{""}
	if argument().MatchString(name) {
		names = nil
		for _, m := range plainArgument().FindAllStringSubmatch(p.Text, -1) {
			for item := range strings.SplitSeq(m[1], ",") {
				names = append(names, argument().ReplaceAllLiteralString(name, strings.TrimSpace(item)))
			}
		}
	}
	for _, m := range graphicsPath().FindAllStringSubmatch(p.Text, -1) {
		for folder := range strings.SplitSeq(m[2], "}") {
			if command == "includegraphics" || m[1] == "input@path" {
				folders = append(folders, p.expand(folder))
			}
		}
	}
	folders = append(folders, path.Dir(source)+"/") // as the packages import and subfiles do
	for _, name := range names {
	search:
		for _, folder := range folders {
			for _, ending := range loaders[command].endings {
				if name != "" && isFile(p.locate(folder+name+ending)) {
					files = append(files, folder+name+ending)
					break search
				}
			}
		}
	}
	return files
}

var plainArgument = lazy.Regexp(`\{([^{}\\#\n]{1,200})\}`)
