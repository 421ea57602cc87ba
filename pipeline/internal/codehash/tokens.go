package codehash

import (
	"bytes"
	"encoding/binary"
	"go/ast"
	"go/parser"
	"go/scanner"
	"go/token"
	"strconv"
	"strings"
)

// A goFile is what one pass of the scanner learns. Parsing every file would
// take several times as long, at each start of the program.
type goFile struct {
	text   []byte
	tokens []byte // the code and its directives, without comments and layout

	packageName string
	constraint  string // of its go:build line
	imports     []string
	takeNothing []string // the functions without parameters
	embeds      []embedding
	hasBlankVar bool // "var _ =", whose value is there for its effect
}

// An embedding is one go:embed line.
type embedding struct{ variable, patterns string }

type word struct {
	token   token.Token
	literal string
}

func scanGo(text []byte) *goFile {
	file := &goFile{text: text, tokens: make([]byte, 0, len(text))}
	var s scanner.Scanner
	s.Init(token.NewFileSet().AddFile("", -1, len(text)), text, nil, scanner.ScanComments)
	var last [4]word // the newest is last
	var separator token.Token
	inImports := true
	for {
		_, tok, literal := s.Scan()
		switch tok {
		case token.EOF:
			return file
		case token.COMMENT:
			file.noteComment(literal)
			continue
		case token.CONST, token.FUNC, token.TYPE, token.VAR:
			inImports = false
		case token.STRING:
			if inImports {
				importPath, _ := strconv.Unquote(literal)
				file.imports = append(file.imports, importPath)
			}
		}
		last = [4]word{last[1], last[2], last[3], {tok, literal}}
		file.noteDeclaration(&last)

		// Breaking a line puts a comma or a semicolon before the closing bracket.
		if separator != token.ILLEGAL && tok != token.RPAREN && tok != token.RBRACE {
			file.add(separator, "")
		}
		separator = token.ILLEGAL
		if tok == token.COMMA || tok == token.SEMICOLON {
			separator = tok
		} else {
			file.add(tok, literal)
		}
	}
}

func (f *goFile) add(tok token.Token, literal string) {
	f.tokens = binary.AppendUvarint(append(f.tokens, byte(tok)), uint64(len(literal)))
	f.tokens = append(f.tokens, literal...)
}

func (f *goFile) noteComment(comment string) {
	if !strings.HasPrefix(comment, "//go:") && !strings.HasPrefix(comment, "// +build") {
		return
	}
	comment = strings.TrimSpace(comment)
	f.add(token.COMMENT, comment)
	if constraint, ok := strings.CutPrefix(comment, "//go:build"); ok && f.packageName == "" {
		f.constraint = strings.TrimSpace(constraint)
	}
	if patterns, ok := strings.CutPrefix(comment, "//go:embed"); ok {
		f.embeds = append(f.embeds, embedding{patterns: patterns})
	}
}

func (f *goFile) noteDeclaration(last *[4]word) {
	switch now := last[3]; {
	case now.token == token.IDENT && last[2].token == token.PACKAGE:
		f.packageName = now.literal
	case now.token == token.IDENT:
		for i := len(f.embeds) - 1; i >= 0 && f.embeds[i].variable == ""; i-- {
			f.embeds[i].variable = now.literal
		}
	case now.token == token.RPAREN && last[2].token == token.LPAREN && last[1].token == token.IDENT && last[0].token == token.FUNC:
		f.takeNothing = append(f.takeNothing, last[1].literal)
	case now.token == token.ASSIGN && last[2].literal == "_" && last[1].token == token.VAR:
		f.hasBlankVar = true
	}
}

func parseAll(files []*goFile) []*ast.File {
	var parsed []*ast.File
	for _, file := range files {
		// What the compiler took has no errors.
		if tree, err := parser.ParseFile(token.NewFileSet(), "", file.text, parser.SkipObjectResolution); err == nil {
			parsed = append(parsed, tree)
		}
	}
	return parsed
}

// bareAssembly drops the line comments and the layout of an assembly file. A line
// on which "//" might not start a comment is kept whole.
func bareAssembly(text []byte) []byte {
	var bare []byte
	for line := range bytes.Lines(text) {
		if !bytes.ContainsAny(line, "\"'`") || bytes.HasPrefix(bytes.TrimSpace(line), []byte("//")) {
			if !bytes.HasPrefix(line, []byte("//go:")) && !bytes.Contains(line, []byte("/*")) && !bytes.Contains(line, []byte("*/")) {
				line, _, _ = bytes.Cut(line, []byte("//"))
			}
			line = bytes.Join(bytes.Fields(line), []byte(" "))
		}
		// An empty line after a backslash ends a macro.
		if len(line) > 0 || bytes.HasSuffix(bytes.TrimRight(bare, "\r\n"), []byte(`\`)) {
			bare = append(append(bare, line...), '\n')
		}
	}
	return bare
}
