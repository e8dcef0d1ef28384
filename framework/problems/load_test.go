package problems_test

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"os"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf16"

	"github.com/nesalab/nesalab/framework"
	"github.com/nesalab/nesalab/framework/problems"
)

// Each of these has the Hessian [2 3; 3 2].
const (
	matrixText  = "2 3\n3 2\n"
	formulaText = "name: saddle\nparameters: {C: 3}\nf: x1^2 + C*x1*x2 + x2^2\n"
	sifText     = `NAME          SADDLE
FREE FORMAT
RE C_3.0 $-PARAMETER
VARIABLES;_X;_Y
GROUPS;N F
QUADRATIC;_X X 2.0;_Y Y 2.0
ELEMENT TYPE;EV PROD U_V
ELEMENT USES;T E PROD;V E U_X;V E V_Y
GROUP USES;ZE F E_C
ENDATA
ELEMENTS      SADDLE
FREE FORMAT
INDIVIDUALS;T PROD;F__U*V;G U_V;G V_U;H U V 1.0
ENDATA
`
)

func readOne(t *testing.T, text string, opts problems.Options) problems.Problem {
	t.Helper()
	loaded, err := problems.Read(t.Context(), strings.NewReader(text), "input", opts)
	if err != nil || len(loaded) != 1 {
		t.Fatalf("got %d problems and the error %v", len(loaded), err)
	}
	return loaded[0]
}

func wantOffDiagonal(t *testing.T, p problems.Problem, want float64) {
	t.Helper()
	h, err := p.Objective.(framework.HessianObjective).Hessian(t.Context(), p.Start)
	if err != nil {
		t.Fatal(err)
	}
	if got, err := h.Entry(t.Context(), 0, 1); got != want || err != nil {
		t.Errorf("%s: entry (1,2) is %v, %v; want %v", p.Name, got, err, want)
	}
}

func gzipped(t *testing.T, text string) string {
	t.Helper()
	var buf bytes.Buffer
	w := gzip.NewWriter(&buf)
	_, err := w.Write([]byte(text))
	if err := errors.Join(err, w.Close()); err != nil {
		t.Fatal(err)
	}
	return buf.String()
}

// fromNotepad returns text in UTF-16, with a byte-order mark and \r\n.
func fromNotepad(text string) string {
	var data []byte
	for _, unit := range utf16.Encode([]rune("\ufeff" + strings.ReplaceAll(text, "\n", "\r\n"))) {
		data = append(data, byte(unit), byte(unit>>8))
	}
	return string(data)
}

func TestReadGoesByContent(t *testing.T) {
	for text, name := range map[string]string{
		matrixText: "input", formulaText: "saddle", sifText: "SADDLE",
		`{"f": 1.5, "hess": [[2, 3], [3, 2]]}`: "input",
	} {
		plain := readOne(t, text, problems.Options{})
		wantOffDiagonal(t, plain, 3)
		if plain.Name != name || plain.Digest == "" {
			t.Errorf("got the name %q and the digest %q, want %q", plain.Name, plain.Digest, name)
		}
		for _, saved := range []string{gzipped(t, text), fromNotepad(text), gzipped(t, fromNotepad(text))} {
			if p := readOne(t, saved, problems.Options{}); p.Name != name || p.Digest != plain.Digest {
				t.Errorf("%q is not read as %q is", saved, text)
			}
		}
	}
}

func TestOptionsChangeTheProblemAndItsDigest(t *testing.T) {
	five := problems.Options{Params: map[string]string{"C": "5"}}
	for _, test := range []struct {
		text, base string
		opts       problems.Options
		want       float64
	}{
		{formulaText, formulaText, five, 5},
		{sifText, sifText, five, 5},
		{strings.Replace(sifText, "H U V 1.0", "H U V 2.0", 1), sifText, problems.Options{FileDerivatives: true}, 6},
		{"2 4\n0 2\n", matrixText, problems.Options{Symmetrize: true}, 2},
	} {
		p := readOne(t, test.text, test.opts)
		wantOffDiagonal(t, p, test.want)
		if p.Digest == readOne(t, test.base, problems.Options{}).Digest {
			t.Errorf("%+v leaves the digest of %s as it was", test.opts, p.Name)
		}
	}
}

func TestCheckDerivatives(t *testing.T) {
	for text, want := range map[string]string{
		matrixText: "", formulaText: "", sifText: "",
		strings.Replace(sifText, "H U V 1.0", "H U V 2.0", 1): "SADDLE: the file's derivatives disagree",
	} {
		p := readOne(t, text, problems.Options{})
		if got, err := p.CheckDerivatives(t.Context(), p.Start); err != nil || !strings.HasPrefix(got, want) || (got == "") != (want == "") {
			t.Errorf("got %q, %v; want %q", got, err, want)
		}
	}
}

// enterFolder changes to a folder of sample files.
func enterFolder(t *testing.T) {
	t.Helper()
	t.Chdir(t.TempDir())
	for name, text := range map[string]string{
		"h.txt": matrixText, "run#2.txt": matrixText, "BIGGS6": matrixText, "saddle.sif": sifText,
		"two.m":       "Ha = [2 3; 3 2];\nHb = [1 0; 0 1];\n",
		"two.yaml":    "- {name: one, f: x1^2}\n- {name: other, f: x1^4}\n",
		"damaged.SIF": "VARIABLES\n", "damaged.yml": "name: a\n",
	} {
		if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
}

func TestLoadNames(t *testing.T) {
	enterFolder(t)
	for source, want := range map[string][]string{
		"./h.txt": {"h.txt"}, "run#2.txt": {"run#2.txt"},
		"two.m": {"Ha", "Hb"}, "two.m#Hb": {"Hb"}, "two.m#H*": {"Ha", "Hb"},
		"two.yaml": {"one", "other"}, "two.yaml#ot*": {"other"},
		"saddle.sif#SADDLE": {"SADDLE"}, "saddle.sif#S*": {"SADDLE"},
	} {
		loaded, err := problems.Load(t.Context(), source, problems.Options{})
		var names []string
		for _, p := range loaded {
			names = append(names, p.Name)
		}
		if err != nil || !slices.Equal(names, want) {
			t.Errorf("%s gives %q, %v; want %q", source, names, err, want)
		}
	}
}

func TestBuiltInNamesComeBeforeFiles(t *testing.T) {
	enterFolder(t)
	for source, want := range map[string]struct{ problems, n int }{"paper": {49, 4}, "BIGGS6": {1, 6}, "./BIGGS6": {1, 2}} {
		loaded, err := problems.Load(t.Context(), source, problems.Options{})
		if err != nil {
			t.Fatal(err)
		}
		if n := loaded[0].Objective.Dim(); len(loaded) != want.problems || n != want.n {
			t.Errorf("%s gives %d problems, the first with n = %d; want %+v", source, len(loaded), n, want)
		}
	}
}

func TestLoadErrors(t *testing.T) {
	enterFolder(t)
	fromFile, withN := problems.Options{FileDerivatives: true}, problems.Options{Params: map[string]string{"N": "5"}}
	for _, test := range []struct {
		source string
		opts   problems.Options
		want   string
	}{
		{source: "h.text", want: `h.text: no such file or built-in problem; did you mean "h.txt"?`},
		{source: "WATSN", want: `did you mean "WATSON"?`},
		{source: ".", want: "is a folder"},
		{source: "two.m#J", want: `two.m: no matrix is named "J"`},
		{source: "two.yaml#othre", want: `two.yaml has no problem "othre"; did you mean "other"?`},
		{source: "saddle.sif#BOWL", want: "has the one problem SADDLE"},
		{source: "damaged.SIF", want: "must begin with a NAME card"},
		{source: "damaged.yml", want: "has no function"},
		{"h.txt", fromFile, "h.txt is not a SIF file"},
		{"WATSON", fromFile, "WATSON is not a SIF file"},
		{"h.txt", withN, "no parameters to set"},
		{"saddle.sif", withN, `unknown parameter "N"`},
	} {
		if _, err := problems.Load(t.Context(), test.source, test.opts); err == nil || !strings.Contains(err.Error(), test.want) {
			t.Errorf("%s: got the error %v, want %q", test.source, err, test.want)
		}
	}
}

func TestReadPassesOnErrors(t *testing.T) {
	broken := errors.New("broken pipe")
	if _, err := problems.Read(t.Context(), iotest.ErrReader(broken), "input", problems.Options{}); !errors.Is(err, broken) {
		t.Errorf("got the error %v, want %v", err, broken)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, text := range []string{formulaText, sifText} {
		if _, err := problems.Read(ctx, strings.NewReader(text), "input", problems.Options{}); !errors.Is(err, context.Canceled) {
			t.Errorf("got the error %v after cancelling", err)
		}
	}
}
