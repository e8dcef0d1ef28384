package oracles

import (
	"math"
	"math/bits"
	"strconv"
	"strings"
)

// grain returns the spacing to which values were rounded, judging by how few
// decimal or binary digits they all have. That is what a program's print format,
// single precision or a cancelled offset leaves. Unlike a scatter, it cannot be
// small by chance. The values must come from points that are not round, and
// level is the largest of their magnitudes.
func grain(values []float64, level float64) float64 {
	var decimal, binary int
	for _, v := range values {
		decimal, binary = max(decimal, decimalDigits(v)), max(binary, binaryDigits(v))
	}
	_, exponent := math.Frexp(level)
	spacing := math.Ldexp(1, exponent-binary)
	if decimal < 15 { // any double may have 15 by itself
		spacing = max(spacing, math.Pow10(int(math.Floor(math.Log10(level)))+1-decimal))
	}
	return spacing
}

func decimalDigits(v float64) int {
	digits, _, _ := strings.Cut(strconv.FormatFloat(math.Abs(v), 'e', -1, 64), "e")
	return max(1, len(digits)-len("."))
}

func binaryDigits(v float64) int {
	return 53 - bits.TrailingZeros64(math.Float64bits(v)|1<<52)
}
