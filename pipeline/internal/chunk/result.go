package chunk

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"encoding/json"
	"io"
	"runtime/debug"
	"sync"

	"wsnlab/pipeline/internal/cache"
	"wsnlab/pipeline/internal/schema"
	"wsnlab/pipeline/internal/simulated"
	"wsnlab/pipeline/table"
)

// A Result is a finished table in the cache. Its rows are read only on demand.
// The entry holds the CSV, then the exported fields as JSON, then their length in eight bytes.
type Result struct {
	Columns []table.Column
	Swept   int
	Digest  string           // the SHA-256 of the CSV
	Notes   []string         // for the user
	Samples simulated.Counts `json:",omitempty"`
	Calls   *schema.Calls    `json:",omitempty"`

	store cache.Cache
	key   cache.Key
	size  int64 // of the CSV

	once  sync.Once
	table *table.Table
	err   error
}

const (
	lengthBytes   = 8
	largeBytes    = 16 << 20
	leanGCPercent = 30
)

// SaveResult writes rows into the cache.
func SaveResult(store cache.Cache, key cache.Key, rows Rows, notes []string) (*Result, error) {
	r := &Result{Columns: rows.Shape.Columns, Swept: rows.Shape.Swept, Notes: notes, Calls: rows.Calls, store: store, key: key}
	return r, store.PutStream(key, func(w io.Writer) (err error) {
		hash := sha256.New()
		if r.size, err = writeCSV(io.MultiWriter(w, hash), rows); err != nil {
			return err
		}
		r.Digest, r.Samples = hex.EncodeToString(hash.Sum(nil)), rows.Samples.Compact()
		trailer, err := json.Marshal(r)
		if err != nil {
			return err
		}
		_, err = w.Write(binary.LittleEndian.AppendUint64(trailer, uint64(len(trailer))))
		return err
	})
}

// writeCSV writes a few thousand rows at a time.
func writeCSV(w io.Writer, rows Rows) (size int64, err error) {
	const batchRows = 4096
	batch := &table.Table{Columns: rows.Shape.Columns}
	header := len(batch.CSV())
	var cells []table.Value
	flush := func() error {
		csv := batch.CSV()
		if size > 0 {
			csv = csv[header:]
		}
		size += int64(len(csv))
		batch.Rows, cells = batch.Rows[:0], cells[:0]
		_, err := w.Write(csv)
		return err
	}
	err = rows.Each(func(row []table.Value) error {
		cells = append(cells, row...)
		batch.Rows = append(batch.Rows, cells[len(cells)-len(row):])
		if len(batch.Rows) < batchRows {
			return nil
		}
		return flush()
	})
	if err == nil {
		err = flush()
	}
	return size, err
}

// OpenResult finds a whole result in the cache.
func OpenResult(store cache.Cache, key cache.Key) (*Result, error) {
	r := &Result{store: store, key: key}
	err := store.View(key, func(payload *io.SectionReader) error {
		var length [lengthBytes]byte
		if _, err := payload.ReadAt(length[:], payload.Size()-lengthBytes); err != nil {
			return cache.ErrDamaged
		}
		trailer := int64(binary.LittleEndian.Uint64(length[:]))
		r.size = payload.Size() - lengthBytes - trailer
		if r.size < 0 || json.NewDecoder(io.NewSectionReader(payload, r.size, trailer)).Decode(r) != nil {
			return cache.ErrDamaged
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return r, nil
}

// Key returns the result's key in the cache.
func (r *Result) Key() cache.Key { return r.key }

// Shape returns the result without its rows.
func (r *Result) Shape() *table.Table { return &table.Table{Columns: r.Columns, Swept: r.Swept} }

// Fingerprint is the same for equal results, however they came about.
func (r *Result) Fingerprint() string {
	shape, _ := json.Marshal(r.Shape())
	return cache.KeyOf(r.Digest, string(shape)).String()
}

// Stream hands the CSV to read.
func (r *Result) Stream(read func(csv io.Reader) error) error {
	return r.store.View(r.key, func(payload *io.SectionReader) error {
		return read(io.LimitReader(payload, r.size))
	})
}

// CopyTo writes the CSV to a file.
func (r *Result) CopyTo(path string) error {
	return r.Stream(func(csv io.Reader) error { return r.store.Writer().Copy(path, csv) })
}

// CSV returns the whole CSV.
func (r *Result) CSV() ([]byte, error) {
	csv := bytes.NewBuffer(make([]byte, 0, r.size+bytes.MinRead))
	err := r.Stream(func(from io.Reader) error {
		_, err := csv.ReadFrom(from)
		return err
	})
	return csv.Bytes(), err
}

// Table returns the result with its rows, which all callers share.
func (r *Result) Table() (*table.Table, error) {
	r.once.Do(func() {
		if r.size > largeBytes { // by default, garbage could grow as large as the table again
			if earlier := debug.SetGCPercent(leanGCPercent); earlier < leanGCPercent {
				debug.SetGCPercent(earlier)
			}
		}
		var csv []byte
		if csv, r.err = r.CSV(); r.err != nil {
			return
		}
		if r.table, r.err = table.ParseCSV(csv, r.Columns); r.err == nil {
			r.table.Swept = r.Swept
		}
	})
	return r.table, r.err
}
