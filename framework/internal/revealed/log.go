package revealed

// An Entry is one revealed off-diagonal entry.
type Entry struct {
	I, J          int32
	Value, Margin float64
}

// A Log lists entries in the order revealed. It grows by chunks, so that a
// long search never copies what it has.
type Log struct {
	chunks [][]Entry
	len    int
}

const chunkSize = 1 << 12

// Len returns the number of entries.
func (l *Log) Len() int { return l.len }

// At returns the entry of iteration k, from 0.
func (l *Log) At(k int) *Entry { return &l.chunks[k/chunkSize][k%chunkSize] }

func (l *Log) push(e Entry) *Entry {
	c := l.len / chunkSize
	if c == len(l.chunks) {
		// The first chunk starts small, since most searches are short.
		l.chunks = append(l.chunks, make([]Entry, 0, min(chunkSize, l.len+8)))
	}
	l.chunks[c] = append(l.chunks[c], e)
	l.len++
	return &l.chunks[c][len(l.chunks[c])-1]
}
