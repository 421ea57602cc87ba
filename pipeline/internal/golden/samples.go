package golden

import (
	"crypto/sha256"
	"fmt"
	"io"

	"github.com/BurntSushi/toml"

	"wsnlab/pipeline/internal/plan"
	"wsnlab/pipeline/internal/simulated"
	"wsnlab/pipeline/table"
)

const samplesEnding = ".samples.toml"

// storedSamples is the file that says how many samples a golden's simulated cells rest on.
type storedSamples struct {
	// Golden is the digest of the rows, since an older release or an edit may replace them and leave this file.
	Golden  string           `toml:"golden"`
	Samples simulated.Counts `toml:"samples"`
}

func samplesFile(e *plan.Experiment) string { return fileName(e.ID, e.Profile, samplesEnding) }

func digest(t *table.Table) string {
	hash := sha256.New()
	io.Copy(hash, newCSVReader(t))
	return fmt.Sprintf("%.8x", hash.Sum(nil))
}

func encodeSamples(golden *table.Table, counts simulated.Counts) ([]byte, error) {
	data, err := toml.Marshal(storedSamples{digest(golden), counts})
	return append([]byte("# How many samples each simulated column of the golden rests on. Written by wsnlab accept.\n"), data...), err
}

// samples returns the counts that were stored with these very rows. It returns
// nil if there are none or they cannot be read, and the counts are then guessed.
func (s *Store) samples(e *plan.Experiment, golden *table.Table) simulated.Counts {
	var stored storedSamples
	data, err := s.readBytes(samplesFile(e))
	if err != nil || toml.Unmarshal(data, &stored) != nil || stored.Golden != digest(golden) {
		return nil
	}
	return stored.Samples
}
