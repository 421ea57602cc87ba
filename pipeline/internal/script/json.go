package script

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"wsnlab/internal/celltext"
)

// readJSON reads objects and lists of objects, one after the other. Each object
// is a row.
func readJSON(printed []byte) (*sheet, error) {
	printed = respellNonFinite(printed)
	r := jsonReader{Decoder: json.NewDecoder(bytes.NewReader(printed))}
	r.UseNumber()
	err := r.readAll()
	if err == io.EOF || err == io.ErrUnexpectedEOF {
		return nil, errors.New("it ends in the middle of a value")
	}
	if err != nil {
		rest := bytes.TrimLeft(printed[r.InputOffset():], " \t\r\n")
		line := 1 + bytes.Count(bytes.TrimSpace(printed[:len(printed)-len(rest)+min(1, len(rest))]), []byte("\n"))
		if bytes.HasPrefix(rest, []byte("'")) {
			err = fmt.Errorf("%w (in Python, print json.dumps(row))", err)
		}
		return nil, fmt.Errorf("line %d: %w", line, err)
	}
	return &r.sheet, nil
}

// infinity stands for Infinity while the decoder reads. It is a valid number
// that no program prints.
const infinity = "1E+0999999"

// respellNonFinite replaces the words that Python adds to JSON.
func respellNonFinite(printed []byte) []byte {
	respelt := make([]byte, 0, len(printed))
	inString := false
	for i := 0; i < len(printed); i++ {
		switch rest := printed[i:]; {
		case inString && rest[0] == '\\' && len(rest) > 1:
			respelt = append(respelt, rest[:2]...)
			i++
		case !inString && bytes.HasPrefix(rest, []byte("NaN")):
			respelt = append(respelt, "null"...)
			i += len("NaN") - 1
		case !inString && bytes.HasPrefix(rest, []byte("Infinity")):
			respelt = append(respelt, infinity...)
			i += len("Infinity") - 1
		default:
			inString = inString != (rest[0] == '"')
			respelt = append(respelt, rest[0])
		}
	}
	return respelt
}

type jsonReader struct {
	*json.Decoder
	sheet sheet
}

func (r *jsonReader) readAll() error {
	inList := false
	for {
		token, err := r.Token()
		switch {
		case err == io.EOF && !inList:
			return nil
		case err != nil:
			return err
		case token == json.Delim('[') && !inList, token == json.Delim(']'):
			inList = !inList
		case token != json.Delim('{'):
			return errors.New(`a row is an object, such as {"delay": 0.25}`)
		default:
			if err := r.readObject(); err != nil {
				return err
			}
		}
	}
}

func (r *jsonReader) readObject() error {
	var names []string
	var row []cell
	for r.More() {
		key, err := r.Token()
		if err != nil {
			return err
		}
		name, _ := key.(string)
		c, err := r.readCell(name)
		if err != nil {
			return err
		}
		if len(names) == mostColumns {
			return errTooWide
		}
		names, row = append(names, name), append(row, c)
	}
	if _, err := r.Token(); err != nil {
		return err
	}
	if len(names) == 0 {
		return errors.New("an object has no keys")
	}
	if r.sheet.names == nil {
		r.sheet.names = names
	}
	if slices.Equal(names, r.sheet.names) {
		return r.sheet.add(row)
	}
	positions, ok := positionsOf(r.sheet.names, names)
	if !ok {
		return fmt.Errorf("row %d has the keys %s, but the first has %s; give null for a missing value", len(r.sheet.rows)+1, listed(names), listed(r.sheet.names))
	}
	ordered := make([]cell, len(row))
	for i, position := range positions {
		ordered[i] = row[position]
	}
	return r.sheet.add(ordered)
}

func (r *jsonReader) readCell(name string) (cell, error) {
	token, err := r.Token()
	if err != nil {
		return "", err
	}
	switch value := token.(type) {
	case nil:
		return "", nil
	case string:
		if strings.HasPrefix(value, "'") {
			value = celltext.Guard(value) // in JSON an apostrophe is always meant
		}
		return quoted(value), nil
	case json.Delim:
		return "", fmt.Errorf("%s holds a list or an object; print an object for each row, with numbers and text as values", excerpt(name))
	case json.Number:
		if value == infinity {
			return "inf", nil
		}
		if value == "-"+infinity {
			return "-inf", nil
		}
	}
	return cell(fmt.Sprint(token)), nil
}
