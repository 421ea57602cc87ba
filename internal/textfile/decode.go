// Package textfile reads text as people, Windows and spreadsheets save it. It
// accepts every form that has one meaning, and refuses the others by name.
package textfile

import (
	"bytes"
	"errors"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const byteOrderMark = "\uFEFF"

var lineEnds = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n")

// Decode returns data as UTF-8 with LF line ends and no byte-order mark. It
// recognises UTF-8, UTF-16 with or without a mark and UTF-32 with one, and reads
// anything else as Windows-1252, stray bytes in UTF-8 included. Data that is not
// text is an error.
func Decode(data []byte) (string, error) {
	switch {
	case bytes.HasPrefix(data, []byte("PK\x03\x04")), bytes.HasPrefix(data, []byte("\xD0\xCF\x11\xE0")):
		return "", errors.New("this is a workbook or an archive, not text; save it as CSV, or unpack it")
	case bytes.HasPrefix(data, []byte("\x1F\x8B")):
		return "", errors.New("this is a gzip archive, not text; unpack it")
	}
	source, unit := detectEncoding(data)
	if len(data)%unit != 0 {
		return "", errors.New("the text is cut off in the middle of a character")
	}
	if source != nil {
		var err error
		if data, err = source.NewDecoder().Bytes(data); err != nil {
			return "", err
		}
	} else if !utf8.Valid(data) {
		data = mendStrayBytes(data)
	}
	if bytes.IndexByte(data, 0) >= 0 {
		return "", errors.New("this is not text: it holds a NUL byte")
	}
	text := strings.TrimLeft(string(data), byteOrderMark)
	if strings.Contains(text, "\r") {
		text = lineEnds.Replace(text)
	}
	return strings.TrimSuffix(text, "\x1A"), nil // DOS ends a file with Ctrl-Z
}

// CheckEncoding refuses what looks like Cyrillic or East Asian text in a legacy code page,
// which Decode would turn into nonsense. Western words never have four high bytes in a row.
func CheckEncoding(name string, data []byte) error {
	if utf8.Valid(data) || bytes.IndexByte(data, 0) >= 0 {
		return nil
	}
	run := 0
	for i, b := range data {
		if run++; b < utf8.RuneSelf {
			run = 0
		} else if run == 4 {
			return Errorf(name, 1+bytes.Count(data[:i], []byte("\n")), "the text seems to be neither Unicode nor Windows-1252; save the file as UTF-8")
		}
	}
	return nil
}

// detectEncoding returns the encoding, nil for UTF-8, and the size of its code unit.
func detectEncoding(data []byte) (encoding.Encoding, int) {
	starts := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	// In UTF-16, every ASCII character has a zero for its high byte.
	var zeros [2]int
	sample := data[:min(len(data), 4096)]
	for i, b := range sample {
		if b == 0 {
			zeros[i%2]++
		}
	}
	highBytesAt := func(side int) bool { return zeros[side] > len(sample)/8 && zeros[side] > 4*zeros[1-side] }
	switch {
	case starts("\xFF\xFE\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM), 4
	case starts("\x00\x00\xFE\xFF"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM), 4
	case starts("\xFF\xFE"), highBytesAt(1):
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), 2
	case starts("\xFE\xFF"), highBytesAt(0):
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), 2
	case utf8.Valid(data), isDamagedUTF8(data):
		return nil, 1
	}
	return charmap.Windows1252, 1
}

// isDamagedUTF8 tells UTF-8 with stray bytes from a code page, whose letters
// seldom happen to form a valid sequence, and hardly ever that of a Western letter.
func isDamagedUTF8(data []byte) bool {
	lead := 0
	for len(data) > 0 {
		r, size := utf8.DecodeRune(data)
		data = data[size:]
		_, western := charmap.Windows1252.EncodeRune(r)
		switch {
		case size > 1 && (western || r == '\uFEFF'):
			return true
		case size > 1:
			lead++
		case r == utf8.RuneError:
			lead--
		}
	}
	return lead > 0
}

// mendStrayBytes reads each byte that is not UTF-8 as Windows-1252, so that a
// name pasted from such a file equals its other mentions.
func mendStrayBytes(data []byte) []byte {
	mended := make([]byte, 0, len(data))
	for len(data) > 0 {
		r, size := utf8.DecodeRune(data)
		if r == utf8.RuneError && size == 1 {
			r = charmap.Windows1252.DecodeByte(data[0])
		}
		mended, data = utf8.AppendRune(mended, r), data[size:]
	}
	return mended
}
