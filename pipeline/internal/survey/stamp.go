package survey

// A Stamp changes whenever its file is written, even if the old contents and time are
// put back. It is zero if there is no file. Times are in nanoseconds since 1970.
type Stamp struct {
	Size     int64  `json:"n"`
	Modified int64  `json:"m"`
	Changed  int64  `json:"c"`
	Inode    uint64 `json:"i"`
}

// StampOf returns the stamp that a file has now.
func (t *Tree) StampOf(name string) Stamp {
	stamp, _ := stampOf(t.Path(name))
	return stamp
}
