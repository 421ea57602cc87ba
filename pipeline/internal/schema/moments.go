package schema

// Moments summarise a sample.
type Moments struct {
	Count, Sum float64
	Squares    float64 // Σ (x − mean)²
}

// Merge adds another sample, by the pairwise update of Chan, Golub and LeVeque.
func (m *Moments) Merge(other Moments) {
	if m.Count > 0 && other.Count > 0 {
		gap := other.Sum/other.Count - m.Sum/m.Count
		m.Squares += gap * gap * m.Count * other.Count / (m.Count + other.Count)
	}
	m.Count += other.Count
	m.Sum += other.Sum
	m.Squares += other.Squares
}
