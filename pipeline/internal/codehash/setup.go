package codehash

import (
	"go/ast"
	"go/token"
	"maps"
	"slices"
	"strconv"
	"strings"
)

// A setup is a package that may change others when the program starts, as in
// "tuning.Gain = 3" or "solver.Register(mine)". Imports lead from it to them,
// and not back, so a key needs it although the model does not reach it.
type setup struct {
	path    string
	targets map[string]string // the parts that it may change
}

func (g *graph) setups() []setup {
	// What every model imports has nothing to set.
	fixed := g.parts(modelPackage, chunkPackage, sourcePackage)
	delete(fixed, executablePart)
	var setups []setup
	for path, n := range g.reach(g.main) {
		if n.files == nil || strings.HasPrefix(path, pipelineFolder) {
			continue
		}
		targets := g.parts(g.configured(n.files)...)
		maps.DeleteFunc(targets, func(part, _ string) bool { return fixed[part] != "" })
		if len(targets) > 0 {
			setups = append(setups, setup{path, targets})
		}
	}
	return setups
}

// partsWithSetups adds to the packages' parts those of the setups that concern them.
func (g *graph) partsWithSetups(paths []string, setups []setup) map[string]string {
	for {
		parts, count := g.parts(paths...), len(paths)
		for _, s := range setups {
			if !slices.Contains(paths, s.path) && s.concerns(parts) {
				paths = append(paths, s.path)
			}
		}
		if len(paths) == count {
			return parts
		}
	}
}

func (s setup) concerns(parts map[string]string) bool {
	for target := range s.targets {
		// There is no telling what code without source does.
		if _, reached := parts[target]; reached || target == executablePart {
			return true
		}
	}
	return false
}

// configured returns the imports that a package's start-up code assigns to,
// takes an address in, passes an argument to, or calls for the effect.
func (g *graph) configured(files []*goFile) []string {
	isMain := files[0].packageName == "main"
	starts := func(file *goFile) bool {
		return !slices.Contains(file.imports, sourcePackage) && (file.hasBlankVar || slices.Contains(file.takeNothing, "init"))
	}
	if !isMain && !slices.ContainsFunc(files, starts) {
		return nil
	}
	trees := parseAll(files)
	changed := changedNames(startUpCode(trees, isMain))
	var paths []string
	for _, tree := range trees {
		for _, spec := range tree.Imports {
			path, _ := strconv.Unquote(spec.Path.Value)
			if nothingToSet(path) || g.moduleOf(path) == nil {
				continue
			}
			if slices.ContainsFunc(g.localNames(spec, path), func(name string) bool { return changed[name] }) {
				paths = append(paths, path)
			}
		}
	}
	return paths
}

// nothingToSet is true of the packages that main must call to start at all.
func nothingToSet(path string) bool {
	return strings.HasPrefix(path, pipelineFolder) || path == sourcePackage || path == wsnlab+"/internal/starter"
}

// localNames returns the names that an import may go by, with "." for one that
// acts without being named.
func (g *graph) localNames(spec *ast.ImportSpec, path string) []string {
	declared := g.node(path).name
	switch {
	case spec.Name != nil && spec.Name.Name == "_" && declared == "":
		return []string{"."} // its init functions are not ours to read
	case spec.Name != nil && spec.Name.Name == "_":
		return nil
	case spec.Name != nil:
		return []string{spec.Name.Name}
	case declared != "":
		return []string{declared}
	}
	// Without its source, a package's name is only known to be a word of its path.
	return strings.FieldsFunc(path, func(r rune) bool { return strings.ContainsRune("/.-", r) })
}

// startUpCode returns all of a main package. Of any other it returns the init
// functions, the values of "var _", and the functions that these mention.
func startUpCode(trees []*ast.File, isMain bool) []ast.Node {
	var code []ast.Node
	functions := map[string][]ast.Node{}
	for _, tree := range trees {
		for _, declaration := range tree.Decls {
			function, _ := declaration.(*ast.FuncDecl)
			switch {
			case isMain || function != nil && function.Name.Name == "init" || declaresBlank(declaration):
				code = append(code, declaration)
			case function != nil:
				functions[function.Name.Name] = append(functions[function.Name.Name], function)
			}
		}
	}
	for i := 0; i < len(code); i++ {
		for node := range ast.Preorder(code[i]) {
			if name, ok := node.(*ast.Ident); ok {
				code = append(code, functions[name.Name]...)
				delete(functions, name.Name)
			}
		}
	}
	return code
}

func declaresBlank(declaration ast.Decl) bool {
	group, ok := declaration.(*ast.GenDecl)
	return ok && slices.ContainsFunc(group.Specs, func(spec ast.Spec) bool {
		value, ok := spec.(*ast.ValueSpec)
		return ok && group.Tok == token.VAR && value.Names[0].Name == "_" && value.Type == nil
	})
}

// changedNames returns "." and the names through which code may change something.
// After "c := solver.Default()", a change through c is one through solver.
func changedNames(code []ast.Node) map[string]bool {
	pending, takenFrom := []string{"."}, map[string][]string{}
	note := func(variable string, values []ast.Expr) {
		for _, value := range values {
			takenFrom[variable] = append(takenFrom[variable], rootName(value))
		}
	}
	for _, piece := range code {
		for node := range ast.Preorder(piece) {
			for _, target := range changedBy(node) {
				pending = append(pending, rootName(target))
			}
			switch node := node.(type) {
			case *ast.AssignStmt:
				for _, variable := range node.Lhs {
					note(rootName(variable), node.Rhs)
				}
			case *ast.ValueSpec:
				for _, variable := range node.Names {
					note(variable.Name, node.Values)
				}
			}
		}
	}
	changed := map[string]bool{}
	for i := 0; i < len(pending); i++ {
		if name := pending[i]; name != "" && !changed[name] {
			changed[name] = true
			pending = append(pending, takenFrom[name]...)
		}
	}
	return changed
}

// changedBy returns the expressions whose state a piece of code may change.
func changedBy(node ast.Node) []ast.Expr {
	switch node := node.(type) {
	case *ast.AssignStmt:
		return slices.DeleteFunc(slices.Clone(node.Lhs), func(target ast.Expr) bool {
			_, ownVariable := target.(*ast.Ident)
			return ownVariable
		})
	case *ast.IncDecStmt:
		return []ast.Expr{node.X}
	case *ast.ExprStmt:
		return []ast.Expr{node.X}
	case *ast.UnaryExpr:
		if _, isNew := node.X.(*ast.CompositeLit); node.Op == token.AND && !isNew {
			return []ast.Expr{node.X}
		}
	case *ast.CallExpr:
		if len(node.Args) > 0 {
			return []ast.Expr{node.Fun}
		}
	}
	return nil
}

// rootName returns a for a.b[i].c().
func rootName(expression ast.Expr) string {
	switch e := expression.(type) {
	case *ast.Ident:
		return e.Name
	case *ast.SelectorExpr:
		return rootName(e.X)
	case *ast.IndexExpr:
		return rootName(e.X)
	case *ast.IndexListExpr:
		return rootName(e.X)
	case *ast.CallExpr:
		return rootName(e.Fun)
	case *ast.CompositeLit:
		return rootName(e.Type)
	case *ast.StarExpr:
		return rootName(e.X)
	case *ast.ParenExpr:
		return rootName(e.X)
	}
	return ""
}
