package dataset

import "slices"

// A dictionary numbers values as they come, so that each is stored once.
type dictionary[T comparable] map[T]int32

func (d dictionary[T]) id(v T) int32 {
	id, ok := d[v]
	if !ok {
		id = int32(len(d))
		d[v] = id
	}
	return id
}

// sorted returns the values in order, and each id's position among them.
func (d dictionary[T]) sorted(compare func(a, b T) int) (values []T, position []int32) {
	values = make([]T, 0, len(d))
	for v := range d {
		values = append(values, v)
	}
	slices.SortFunc(values, compare)
	position = make([]int32, len(d))
	for i, v := range values {
		position[d[v]] = int32(i)
	}
	return values, position
}
