package figures

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"hash/crc32"
	"image"
	"io"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgimg"
)

const pngDPI = 300

// A pngCanvas records its resolution, without which programs assume 72 dpi and
// place the picture at four times its size.
type pngCanvas struct{ vgimg.PngCanvas }

func newPNG(width, height vg.Length) pngCanvas {
	return pngCanvas{vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(pngDPI))}}
}

// WriteTo encodes the picture itself. Package png tries five filters on each row and has no
// place for the resolution. A plot is mostly like the row above, so that one filter does nearly as well.
func (c pngCanvas) WriteTo(w io.Writer) (int64, error) {
	const filterUp, truecolour, unitMetre = 2, 2, 1
	picture := c.Image().(*image.RGBA) // opaque, since the background is white
	width, height := picture.Rect.Dx(), picture.Rect.Dy()
	var pixels bytes.Buffer
	compressed, _ := zlib.NewWriterLevel(&pixels, 2)
	above, filtered := make([]byte, 4*width), make([]byte, 1+3*width)
	for y := range height {
		row := picture.Pix[y*picture.Stride:][:4*width]
		clear(filtered)
		filtered[0] = filterUp
		for x := range width {
			if now, was := row[4*x:][:4], above[4*x:][:4]; [4]byte(now) != [4]byte(was) {
				filtered[1+3*x], filtered[2+3*x], filtered[3+3*x] = now[0]-was[0], now[1]-was[1], now[2]-was[2]
			}
		}
		compressed.Write(filtered)
		above = row
	}
	compressed.Close()
	number := func(n int) []byte { return binary.BigEndian.AppendUint32(nil, uint32(n)) }
	perMetre := number(int(math.Round(pngDPI / 0.0254)))
	n, err := w.Write(slices.Concat([]byte("\x89PNG\r\n\x1a\n"),
		pngChunk("IHDR", slices.Concat(number(width), number(height), []byte{8, truecolour, 0, 0, 0})),
		pngChunk("pHYs", slices.Concat(perMetre, perMetre, []byte{unitMetre})),
		pngChunk("IDAT", pixels.Bytes()), pngChunk("IEND", nil)))
	return int64(n), err
}

func pngChunk(name string, data []byte) []byte {
	body := append([]byte(name), data...)
	chunk := append(binary.BigEndian.AppendUint32(nil, uint32(len(data))), body...)
	return binary.BigEndian.AppendUint32(chunk, crc32.ChecksumIEEE(body))
}
