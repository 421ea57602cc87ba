package survey

import (
	"bytes"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"wsnlab/internal/lazy"
)

// Mentions are what a text says that may name files. They do not depend on where the text lies.
type Mentions struct {
	Names    []string // keys of the index
	Paths    []string // words with a slash
	Folders  []string // names that follow cd or -C
	Programs []string // the Python interpreters that it names, and what a shell script starts
	Logs     []string // those of the Paths that it appends to
	// Pattern is a path with a variable in it that leads where the tree does not reach, as "../data/{name}.csv" does.
	Pattern string
}

// An index finds files by the words of a name, whatever stands between those: "my sim.py" is "my sim py".
type index struct {
	byName  map[string][]string // by whole name; wsnlab's own files by whole path
	byStem  map[string][]string // by name without the ending
	byTool  map[string][]string
	folders map[string][]string // by name
	within  map[string][]string // the ordinary files below each folder
	starts  map[string]bool     // the first words of a key, and all of them
}

func newIndex() *index {
	return &index{map[string][]string{}, map[string][]string{}, map[string][]string{}, map[string][]string{}, map[string][]string{}, map[string]bool{}}
}

func (t *Tree) newIndex() *index {
	x := newIndex()
	for name, file := range t.Files {
		x.add(name, file.Class)
	}
	return x
}

func (x *index) add(name string, class Class) {
	switch {
	case class == Unlisted || isAboutProject(name):
	case class == Own || class == Result:
		x.enter(x.byName, name, name)
	case class == Document:
		x.enter(x.byName, path.Base(name), name)
	default:
		x.enter(x.byName, path.Base(name), name)
		x.enter(x.byTool, toolOf(name), name)
		if stem := stemOf(name); IsCode(name) || len(stem) > 1 && path.Ext(name) != ".log" && !isListed(stem, commonWords) {
			x.enter(x.byStem, stem, name)
		}
		for folder := path.Dir(name); folder != "." && folder != "/" && path.Base(folder) != ".."; folder = path.Dir(folder) {
			if x.within[folder] = append(x.within[folder], name); len(x.within[folder]) == 1 {
				x.enter(x.folders, path.Base(folder), folder)
			}
		}
	}
}

func (x *index) enter(list map[string][]string, text, name string) {
	key := ""
	for _, word := range strings.FieldsFunc(text, func(r rune) bool { return r < utf8.RuneSelf && !isWordByte(byte(r)) }) {
		key = strings.TrimPrefix(key+" "+word, " ")
		x.starts[key] = true
	}
	if key != "" {
		list[key] = append(list[key], name)
	}
}

func isWordByte(b byte) bool {
	return b|0x20 >= 'a' && b|0x20 <= 'z' || b >= '0' && b <= '9' || b == '_' || b >= utf8.RuneSelf
}

func isPathByte(b byte) bool { return isWordByte(b) || b == '.' || b == '/' || b == '-' || b == '+' }

// skip returns the first position, from at on, whose byte is not in a set.
func skip(text []byte, at int, isIn func(byte) bool) int {
	for at < len(text) && isIn(text[at]) {
		at++
	}
	return at
}

func isSeparator(b byte) bool { return !isWordByte(b) }

// keysAt visits each key whose words start at a position, with the position after it.
func (x *index) keysAt(text []byte, at int, visit func(key string, end int)) {
	const mostBetweenWords = 4 // as in "out", "a.csv"
	end := skip(text, at, isWordByte)
	for key := text[at:end:end]; x.starts[string(key)]; {
		if k := string(key); x.byName[k] != nil || x.byStem[k] != nil || x.byTool[k] != nil || x.folders[k] != nil {
			visit(k, end)
		}
		if at = skip(text, end, isSeparator); at == len(text) || at-end > mostBetweenWords {
			return
		}
		end = skip(text, at, isWordByte)
		key = append(append(key, ' '), text[at:end]...)
	}
}

var (
	redirection  = lazy.Regexp(`>+[ \t]*[^\s;|&<()]+`)
	appending    = lazy.Regexp(`.*(["']a[bt+]?["']|APPEND|ios::app|tee -a|logging|>>).*`)
	variablePath = lazy.Regexp(`["' ]((?:\.\./|out/)[\w./-]*[{*$%][^\s"']*\.(?:csv|json|txt|dat|npy|log))\b`)
	// The first word of a shell's command.
	shellProgram = lazy.Regexp(`(?m)(?:^|[;|&(])[ \t@]*(?:exec +)?([A-Za-z][\w.+-]*)(?:[ \t]|$)`)
	// The folder above, with any further parts of a path: join(here, "..", "lib") or Path(__file__).parent.parent / "lib".
	pathInParts = lazy.Regexp(`(?:["']\.\./?["']|\.parent\.parent|\.parents\[1\])((?:\s*[,/]\s*["'][\w./-]+["'])*)`)
	// The path of a file from the root, or through .., a hidden folder or out.
	unlistedPath = lazy.Regexp(`^(/\w|\.\./|(\./)?(\.\w|out/)).*\.[A-Za-z]\w*$`)
)

func leavesTree(word string) bool {
	top, _, _ := strings.Cut(word[1:], "/")
	return unlistedPath().MatchString(word) && !(word[0] == '/' && isListed(top, " usr lib lib64 bin etc dev proc sys "))
}

// WithoutRedirections takes out of a shell's text the files that it writes by >.
func WithoutRedirections(text string) string {
	if !strings.Contains(text, ">") {
		return text
	}
	return redirection().ReplaceAllString(text, "")
}

var pythonName = lazy.Regexp(`^(python|pypy)[\d.]*(\.exe)?$`)

// IsPython reports whether a program's name is that of a Python interpreter.
func IsPython(program string) bool {
	base := path.Base(filepath.ToSlash(program))
	return strings.HasPrefix(base, "py") && pythonName().MatchString(base)
}

// search goes through a text word by word. A word with a slash is kept whole, since it names one thing and not each of its parts.
func (x *index) search(text []byte) *Mentions {
	const mostPathBytes = 1000
	names, paths, folders, pythons := map[string]bool{}, map[string]bool{}, map[string]bool{}, map[string]bool{}
	var previous []byte
	for start, end := 0, 0; start < len(text); start = end {
		start = skip(text, start, func(b byte) bool { return !isPathByte(b) })
		end = skip(text, start, isPathByte)
		word := text[start:end]
		isPath, isKnown := bytes.IndexByte(word, '/') >= 0, bytes.Contains(word, []byte("../"))
		for at := skip(text[:end], start, isSeparator); at < end; at = skip(text[:end], skip(text, at, isWordByte), isSeparator) {
			x.keysAt(text, at, func(key string, keyEnd int) {
				if isKnown = true; !isPath || keyEnd > end {
					names[key] = true
				}
			})
		}
		if isPath && len(word) <= mostPathBytes && (isKnown || leavesTree(string(word))) {
			paths[string(word)] = true
		}
		if isKnown && (string(previous) == "cd" || string(previous) == "-C") {
			folders[string(word)] = true
		}
		if previous = word; bytes.Contains(word, []byte("py")) && IsPython(string(word)) {
			pythons[string(word)] = true
		} else if folder, ok := bytes.CutSuffix(word, []byte("bin/activate")); ok {
			pythons[string(folder)+"bin/python"] = true
		}
	}
	sorted := func(set map[string]bool) []string { return slices.Sorted(maps.Keys(set)) }
	return &Mentions{Names: sorted(names), Paths: sorted(paths), Folders: sorted(folders), Programs: sorted(pythons)}
}

// findLogs notes each path to which a line of code appends, directly or through a variable that is set to it.
func (m *Mentions) findLogs(code string) *Mentions {
	if !slices.ContainsFunc(m.Paths, leavesTree) {
		return m
	}
	lines := strings.Join(appending().FindAllString(code, -1), "\n")
	words := strings.FieldsFunc(lines, func(r rune) bool { return r < utf8.RuneSelf && isSeparator(byte(r)) })
	for _, word := range m.Paths {
		before, _, _ := strings.Cut(code, word)
		variable, _, isSet := strings.Cut(before[strings.LastIndexByte(before, '\n')+1:], "=")
		if strings.Contains(lines, word) || isSet && slices.Contains(words, strings.TrimSpace(variable)) {
			m.Logs = append(m.Logs, word)
		}
	}
	return m
}

// mentionsOf searches a file, once.
func (t *Tree) mentionsOf(name string, file *File) *Mentions {
	if file.Mentions != nil {
		return file.Mentions
	}
	var text []byte
	if file.Stamp.Size <= mostReadBytes && (file.Class == Ordinary || file.Class == Unlisted) {
		text, _ = os.ReadFile(t.Path(name))
	}
	isBinary, isOutside := bytes.IndexByte(text[:min(len(text), 8000)], 0) >= 0, !filepath.IsLocal(name)
	if isBinary && (isOutside || file.Class == Unlisted) {
		text = nil // an installed program knows nothing of the project
	}
	isShell := !isBinary && (isListed(path.Ext(name), " .sh .bash .zsh .mk .bat .ps1 ") || path.Ext(name) == "")
	whole := text
	if isShell {
		text = []byte(WithoutRedirections(string(text)))
	}
	m := t.index().search(text)
	if !isBinary && (isShell || IsCode(name)) {
		m.findLogs(string(whole))
	}
	m.Names = slices.DeleteFunc(m.Names, func(key string) bool {
		// Compiled code has too many words, and data too many numbers. "make" is a program only to a shell.
		isWhole := t.index().byName[key] != nil && strings.Contains(key, " ")
		return !isWhole && (isBinary || !strings.ContainsFunc(key, unicode.IsLetter) || !isShell && t.index().byTool[key] != nil && t.index().byStem[key] == nil)
	})
	if isBinary { // a compiler notes where each source file lay
		m.Paths = slices.DeleteFunc(m.Paths, func(word string) bool { return IsCode(word) && !filepath.IsLocal(word) })
	}
	if firstLine, _, _ := bytes.Cut(text, []byte("\n")); !isShell {
		m.Programs = slices.DeleteFunc(m.Programs, func(word string) bool {
			return !bytes.HasPrefix(text, []byte("#!")) || !bytes.Contains(firstLine, []byte(word))
		})
	}
	if isShell && (IsCode(name) || bytes.HasPrefix(text, []byte("#!"))) {
		for _, found := range shellProgram().FindAllSubmatch(text, -1) {
			m.Programs = append(m.Programs, string(found[1]))
		}
	}
	if isOutside && text != nil {
		m.Paths = append(m.Paths, t.neighboursNamed(name, "./", text)...)
	}
	if IsCode(name) {
		if found := variablePath().FindSubmatch(text); found != nil {
			m.Pattern = string(found[1])
		}
		for _, found := range pathInParts().FindAllSubmatch(text, -1) {
			parts := strings.FieldsFunc(string(found[1]), func(r rune) bool { return r < utf8.RuneSelf && !isPathByte(byte(r)) })
			if len(parts) > 0 {
				m.Paths = append(m.Paths, "../"+strings.TrimPrefix(path.Join(parts...), "/"))
			} else {
				m.Paths = append(m.Paths, t.neighboursNamed(name, "../", text)...)
			}
		}
	}
	t.isDirty, file.Mentions = true, m
	return m
}

// neighboursNamed returns the source files that a file mentions, of those in its own folder ("./") or the one above.
func (t *Tree) neighboursNamed(name, folder string, text []byte) (paths []string) {
	entries, _ := os.ReadDir(t.Path(path.Join(path.Dir(name), folder)))
	beside := newIndex()
	for _, entry := range entries {
		if IsCode(entry.Name()) {
			beside.add(entry.Name(), Ordinary)
		}
	}
	for _, key := range beside.search(bytes.ReplaceAll(text, []byte("/"), []byte(" "))).Names {
		for _, neighbour := range beside.byStem[key] {
			paths = append(paths, folder+neighbour)
		}
	}
	return paths
}
