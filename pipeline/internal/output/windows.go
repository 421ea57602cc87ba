package output

import (
	"fmt"
	"strings"

	"wsnlab/internal/lazy"
	"wsnlab/pipeline/internal/plan"
)

// windowsDevice matches the names that Windows reserves, whatever ending follows them.
var windowsDevice = lazy.Regexp(`(?i)(?:^|/)(con|conin\$|conout\$|prn|aux|nul|(?:com|lpt)[1-9¹²³]) *(?:$|[./])`)

// warnOfWindowsNames warns on every system, since a co-author could not even check out such a golden.
func (f *Folder) warnOfWindowsNames(experiments []*plan.Experiment) {
	for _, e := range experiments {
		if obstacle := windowsObstacle(e.ID); obstacle != "" {
			warn(f.Log, e.ID, "Windows cannot hold "+obstacle+"; choose another id if the project is to work there")
		}
	}
}

// windowsObstacle says what keeps an id from being a path on Windows, or returns "".
func windowsObstacle(id string) string {
	if at := strings.IndexAny(id, `<>"|?*`); at >= 0 {
		return fmt.Sprintf("a name with %c in it", id[at])
	}
	if device := windowsDevice().FindStringSubmatch(id); device != nil {
		return "a file or folder called " + device[1]
	}
	if strings.Contains(id, "./") || strings.Contains(id, " /") {
		return "a folder whose name ends in a dot or a blank"
	}
	return ""
}
