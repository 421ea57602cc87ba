package survey

import (
	"cmp"
	"os"
	"path"
	"slices"
	"strings"

	"wsnlab/internal/atomicfile"
)

// A Class says how readily a file counts.
type Class int

const (
	// Ordinary files count by name, by name without the ending, or through a folder.
	Ordinary Class = iota
	// A Document is for people to read. It counts only by its whole name.
	Document
	// Own files are wsnlab's, and count only by their whole path.
	Own
	// A Result is the CSV of an experiment, written yet or not. It counts only by its whole path.
	Result
	// Unlisted files lie outside the project or among litter. They count only by a path to them.
	Unlisted
)

const (
	documentEndings = " .md .markdown .qmd .rst .org .adoc .tex .bib .bst .sty .cls .pdf .doc .docx .odt .ppt .pptx .html .svg .eps " +
		".log .aux .bbl .blg .toc .fls .fdb_latexmk .nav .snm .ipynb .cff "
	codeEndings = " .py .pyx .sh .bash .zsh .ps1 .bat .r .jl .m .pl .pm .rb .lua .tcl .js .mjs .ts .awk .sed .c .h .cc .cpp .cxx .hpp .hh " +
		".f .f90 .go .rs .java .scala .ned .mk .cmake "
	// commonWords are so frequent in any program that they say nothing of a folder or a data file of that name.
	commonWords = " data dataset datasets out output outputs in input inputs result results res log logs tmp temp cache build bin dist " +
		"src doc docs paper papers figure figures fig figs plot plots image images table tables test tests example examples " +
		"run runs old new backup notes files file net network networks node nodes link links time value values stats report "
)

func isListed(word, list string) bool {
	return word != "" && strings.Contains(list, " "+strings.ToLower(word)+" ")
}

func stemOf(name string) string { return strings.TrimSuffix(path.Base(name), path.Ext(name)) }

func classify(name string) Class {
	base := path.Base(name)
	isJobLog := base == "nohup.out" || strings.HasPrefix(base, "slurm-") && path.Ext(base) == ".out"
	isBesideText := strings.HasPrefix(name, "paper/") && !IsCode(name) && !isListed(path.Ext(name), " .csv .json .toml .yaml .dat ")
	if isListed(path.Ext(name), documentEndings) || isAboutProject(name) || isJobLog || isBesideText || strings.HasSuffix(base, ".synctex.gz") {
		return Document
	}
	return Ordinary
}

// isMeasurementLog is true of a log in a folder, as testbeds and simulators leave them, unless it is LaTeX's.
func isMeasurementLog(name string, files map[string]Stamp) bool {
	stem, isLog := strings.CutSuffix(name, ".log")
	return isLog && path.Dir(name) != "." && !strings.HasPrefix(name, "paper/") && files[stem+".tex"] == Stamp{} && files[stem+".aux"] == Stamp{}
}

// MayBeRead reports whether a file is a document that a program may read or write.
func MayBeRead(name string) bool { return classify(name) == Document && !isAboutProject(name) }

// isAboutProject is true of a README and its like. Comments often point to them, and programs do not read them.
func isAboutProject(name string) bool {
	return !IsCode(name) && isListed(stemOf(name), " readme license licence copying changelog changes authors contributing citation todo ") &&
		isListed(cmp.Or(path.Ext(name), ".txt"), documentEndings+".txt ")
}

// IsCode reports whether a file's name shows that it is source code.
func IsCode(name string) bool { return isListed(path.Ext(name), codeEndings) || toolOf(name) != "" }

// toolOf returns the program that reads a file without being told to, as make reads Makefile.
func toolOf(name string) string {
	switch base := strings.ToLower(path.Base(name)); base {
	case "makefile", "gnumakefile":
		return "make"
	case "cmakelists.txt":
		return "cmake"
	case "snakefile":
		return "snakemake"
	case "justfile", "rakefile":
		return strings.TrimSuffix(base, "file")
	}
	return ""
}

// isLitter is true of what editors, interpreters and version control leave in a project.
func isLitter(base string, isFolder bool) bool {
	if isFolder {
		return base[0] == '.' || base == "__pycache__" || base == "node_modules"
	}
	return strings.HasPrefix(base, ".git") || strings.HasPrefix(base, ".#") || strings.HasPrefix(base, ".nfs") || strings.HasPrefix(base, "._") ||
		base[0] == '#' || strings.HasSuffix(base, "~") || atomicfile.IsScratch(base) ||
		isListed(path.Ext(base), " .swp .swo .swx .pyc .ds_store .editorconfig .rhistory ") || base == "Thumbs.db"
}

// isToolFolder knows a Python environment, another output folder, and a cache that marks itself as one.
func isToolFolder(entries []os.DirEntry) bool {
	has := func(name string) bool {
		return slices.ContainsFunc(entries, func(entry os.DirEntry) bool { return entry.Name() == name })
	}
	return has("pyvenv.cfg") || has("conda-meta") || has("CACHEDIR.TAG") || has(".cache") && (has("manifest.json") || len(entries) == 1)
}
