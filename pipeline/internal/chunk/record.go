package chunk

import (
	"encoding/binary"
	"errors"
	"math"
	"math/big"

	"wsnlab/pipeline/internal/cache"
	"wsnlab/pipeline/internal/schema"
	"wsnlab/pipeline/table"
)

// A chunk's payload is one record for each of its points: the record's id, its
// length as a varint, and its body. The body is the point's rows, the moments of
// its quantities as little-endian float64, or what its program printed.

var errMalformed = errors.New("a cached chunk is malformed; run again with --force")

func appendRecord(payload []byte, id pointID, body []byte) []byte {
	return appendSized(append(payload, id[:]...), body)
}

func appendSized[T string | []byte](buffer []byte, body T) []byte {
	return append(binary.AppendUvarint(buffer, uint64(len(body))), body...)
}

func cutSized(buffer []byte) (body, rest []byte, ok bool) {
	size, read := binary.Uvarint(buffer)
	if read <= 0 || size > uint64(len(buffer)-read) {
		return nil, nil, false
	}
	return buffer[read : read+int(size)], buffer[read+int(size):], true
}

func eachRecord(payload []byte, visit func(id pointID, body []byte)) error {
	for len(payload) > len(pointID{}) {
		body, rest, ok := cutSized(payload[len(pointID{}):])
		if !ok {
			break
		}
		visit(pointID(payload), body)
		payload = rest
	}
	if len(payload) > 0 {
		return errMalformed
	}
	return nil
}

// bodies returns the body of each point of a chunk, in order.
func (c Chunk) bodies(payload []byte) ([][]byte, error) {
	bodies := make([][]byte, 0, len(c.points()))
	err := eachRecord(payload, func(_ pointID, body []byte) { bodies = append(bodies, body) })
	if err != nil || len(bodies) != len(c.points()) {
		return nil, errMalformed
	}
	return bodies, nil
}

// Output returns what the cache has of a program's call, or nil.
func (c Chunk) Output(store cache.Cache) []byte {
	payload, _ := store.Get(c.key)
	if bodies, err := c.bodies(payload); err == nil {
		return bodies[0]
	}
	return nil
}

// PutOutput undoes Output.
func (c Chunk) PutOutput(store cache.Cache, output []byte) error {
	return store.Put(c.key, appendRecord(nil, c.recordID(c.points()[0]), output))
}

// A cell is a tag, and then eight bytes of a number or a text with its length.
const (
	missingTag = iota
	integerTag
	realTag
	textTag
	digitsTag
)

func appendValue(buffer []byte, value table.Value) []byte {
	switch kind := value.Kind(); {
	case kind == table.Missing:
		return append(buffer, missingTag)
	case kind == table.Text:
		return appendSized(append(buffer, textTag), value.String())
	case kind == table.Real:
		buffer = append(buffer, realTag)
	case math.Abs(value.Float()) < 1<<53:
		buffer = append(buffer, integerTag)
	default:
		return appendSized(append(buffer, digitsTag), value.String())
	}
	return binary.LittleEndian.AppendUint64(buffer, math.Float64bits(value.Float()))
}

func cutValue(buffer []byte) (value table.Value, rest []byte, ok bool) {
	if len(buffer) == 0 {
		return value, nil, false
	}
	switch tag, rest := buffer[0], buffer[1:]; {
	case tag == missingTag:
		return value, rest, true
	case tag == textTag:
		text, rest, ok := cutSized(rest)
		return table.String(string(text)), rest, ok
	case tag == digitsTag:
		digits, rest, ok := cutSized(rest)
		whole, _ := new(big.Int).SetString(string(digits), 10)
		return table.BigInt(whole), rest, ok
	case len(rest) < 8:
		return value, nil, false
	case tag == integerTag:
		return table.Int(int(math.Float64frombits(binary.LittleEndian.Uint64(rest)))), rest[8:], true
	default:
		return table.Float(math.Float64frombits(binary.LittleEndian.Uint64(rest))), rest[8:], true
	}
}

// encodeRows writes the number of rows, which may have no cells, and then the cells.
func encodeRows(rows schema.Rows) []byte {
	var cells int
	if len(rows) > 0 {
		cells = len(rows) * len(rows[0])
	}
	body := binary.AppendUvarint(make([]byte, 0, 1+9*cells), uint64(len(rows)))
	for _, row := range rows {
		for _, value := range row {
			body = appendValue(body, value)
		}
	}
	return body
}

// decodeRows calls visit with each row, which is valid only during the call.
func decodeRows(body []byte, row []table.Value, visit func([]table.Value) error) error {
	count, read := binary.Uvarint(body)
	if read <= 0 {
		return errMalformed
	}
	body = body[read:]
	for range count {
		for i := range row {
			var ok bool
			if row[i], body, ok = cutValue(body); !ok {
				return errMalformed
			}
		}
		if err := visit(row); err != nil {
			return err
		}
	}
	return nil
}
