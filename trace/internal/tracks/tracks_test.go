package tracks_test

import (
	"fmt"
	"io"
	"os"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/nsreplay/nsreplay/trace"
	"github.com/nsreplay/nsreplay/trace/internal/tracks"
)

type reader func(text io.Reader, name string) (*trace.Scenario, error)

func readNam(text io.Reader, name string) (*trace.Scenario, error) {
	animation, err := tracks.ReadNam(text, name)
	if err != nil {
		return nil, err
	}
	return animation.Scenario, nil
}

func readFile(t testing.TB, name string) string {
	t.Helper()
	text, err := os.ReadFile("../../../testdata/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// fcd returns a file with one step on each line, from line 2. A step is "TIME ID,X,Y ...".
func fcd(steps ...string) string {
	var text strings.Builder
	text.WriteString("<fcd-export>\n")
	for _, step := range steps {
		words := strings.Fields(step)
		fmt.Fprintf(&text, `<timestep time="%s">`, words[0])
		for _, vehicle := range words[1:] {
			values := strings.Split(vehicle, ",")
			fmt.Fprintf(&text, `<vehicle id="%s" x="%s" y="%s"/>`, values[0], values[1], values[2])
		}
		text.WriteString("</timestep>\n")
	}
	return text.String() + "</fcd-export>\n"
}

func whereAt(s *trace.Scenario, seconds float64) string {
	var nodes []string
	for i, p := range s.PositionsAt(trace.Seconds(seconds)) {
		nodes = append(nodes, fmt.Sprintf("%d%s %.2f,%.2f,%g", s.Nodes[i].ID, s.Nodes[i].Name, p.X, p.Y, p.Z))
	}
	return strings.Join(nodes, "; ")
}

func TestNodesAreWhereTheFileSays(t *testing.T) {
	const drawn = "n -t * -s 4 -x 10 -y 20 -Z 3 -z 20 -v circle -c black\n"
	twoSteps := fcd("0 a,0,0", "1 a,10,0")
	const halfway = "0a 5.00,0.00,0"
	for name, c := range map[string]struct {
		read          reader
		text          string
		at, duration  float64
		want, warning string
	}{
		"FCD":          {tracks.ReadFCD, readFile(t, "faults/fcd.xml"), 0.5, 2, "0a 12.50,20.00,0; 1b 94.00,20.00,0", ""},
		"one step":     {tracks.ReadFCD, fcd("3 a,1,2"), 0, 0, "0a 1.00,2.00,0", ""},
		"a late entry": {tracks.ReadFCD, fcd("0", "2 z,1,1", "4 a,7,7 z,1,-9"), 3, 6, "0z 1.00,-4.00,0; 1a 7.00,7.00,0", ""},
		"in a gap":     {tracks.ReadFCD, fcd("0 a,0,0", "1", "2 a,50,0"), 1.9, 3, "0a 0.00,0.00,0", ""},
		"after a gap":  {tracks.ReadFCD, fcd("0 a,0,0", "1", "2 a,50,0", "3 a,60,0"), 2.5, 4, "0a 55.00,0.00,0", ""},
		"clock times":  {tracks.ReadFCD, fcd("23:59:59.50 a,0,0", "1:00:00:00.50 a,10,0"), 86400, 86401.5, halfway, ""},
		"numbers as ids": {tracks.ReadFCD, fcd("0 0,1,1 7,2,2"), 0, 0, "0 1.00,1.00,0; 17 2.00,2.00,0",
			`f:2: the vehicle "7" is node 1 and not node 7`},
		"heights": {tracks.ReadFCD, strings.ReplaceAll(twoSteps, "/>", ` z="510.0"/>`), 0.5, 2, halfway, "f:2: z is ignored"},
		"level":   {tracks.ReadFCD, strings.ReplaceAll(twoSteps, "/>", ` z="0.00"/>`), 0.5, 2, halfway, ""},
		"persons": {tracks.ReadFCD, strings.ReplaceAll(twoSteps, "/>", `/><person id="p" x="1" y="1"/>`), 0.5, 2, halfway,
			"f:2: each <person> is skipped"},
		"Latin-1": {tracks.ReadFCD, `<?xml version="1.0" encoding="ISO-8859-1"?>` + fcd("0 b\xfcs,1,1"), 0, 0, "0büs 1.00,1.00,0", ""},
		"cut in a value": {tracks.ReadFCD, strings.TrimSuffix(fcd("0 a,0,0", "1 a,10,0", "2 a,20,77"), "7\"/></timestep>\n</fcd-export>\n"),
			2, 3, "0a 10.00,0.00,0", "f:4: the file is cut short"},

		"BonnMotion":  {tracks.ReadBonnMotion, readFile(t, "faults/bonn-native.movements"), 4, 10, "0 30.00,20.00,0; 1 90.00,60.00,0", ""},
		"still":       {tracks.ReadBonnMotion, "0.0 1.0E-4 2\r\n\r\n# two\r\n0.0 3\u00a04", 9, 0, "0 0.00,2.00,0; 1 3.00,4.00,0", ""},
		"a pause":     {tracks.ReadBonnMotion, "0 0 0 5 0 0 15 0 100\n", 6, 15, "0 0.00,10.00,0", ""},
		"a jump":      {tracks.ReadBonnMotion, "0 0 0 5 10 0 5 90 0 6 100 0\n", 5.5, 6, "0 95.00,0.00,0", ""},
		"3D":          {tracks.ReadBonnMotion, "#3D\n0 0 0 1 2 3 4 5 6 7 8 9\n", 2, 6, "0 3.00,4.00,1", "f:2: nodes follow their tracks over"},
		"bare 3D":     {tracks.ReadBonnMotion, "0 0 0 2 10 50 0 2\n", 5, 10, "0 25.00,0.00,2", "read as TIME X Y Z"},
		"a long line": {tracks.ReadBonnMotion, "0 0 0" + strings.Repeat(" ", 2<<20) + "10 10 0\n", 5, 10, "0 5.00,0.00,0", ""},

		"nam":            {readNam, readFile(t, "nam/row.nam"), 1.8, 1.9, "0 0.00,0.00,0; 1 200.00,10.00,0; 2 400.00,20.00,0; 3 598.00,50.00,0", ""},
		"drawn too soon": {readNam, readFile(t, "nam/early.nam"), 0, 1.9, "3 600.00,30.00,0", ""},
		"at the origin":  {readNam, drawn + "n -t * -s 0 -x 0 -y 0\nn -t * -s 1 -x 0 -y 0\n", 0, 0, "4 10.00,20.00,3", ""},
		"a cut leg":      {readNam, drawn + "n -t 1 -s 4 -x 10 -y 20 -U 1 -V 0 -T 2", 9, 0, "4 10.00,20.00,3", ""},
		"placed anew": {readNam, drawn + "n -t 1 -s 4 -x 10 -y 20 -U 1 -V 0 -T 2\nn -t 5 -s 4 -x 70 -y 20 -U 0 -V 2 -T 9\n",
			6, 0, "4 70.00,22.00,3", ""},
	} {
		s, err := c.read(strings.NewReader(c.text), "f")
		if err != nil {
			t.Errorf("%s: %v", name, err)
			continue
		}
		if got := whereAt(s, c.at); got != c.want || s.Duration != trace.Seconds(c.duration) {
			t.Errorf("%s: got %s and %v, want %s and %v s", name, got, s.Duration, c.want, c.duration)
		}
		if got := strings.Join(s.Warnings, "\n"); !strings.Contains(got, c.warning) || c.warning == "" && got != "" {
			t.Errorf("%s: the warnings are %q, want %q", name, got, c.warning)
		}
	}
}

func TestAVehicleIsAbsentFromTheFirstStepThatLacksIt(t *testing.T) {
	s, err := tracks.ReadFCD(strings.NewReader(fcd("0 a,0,0", "1 a,0,0 b,0,0", "2 b,0,0", "3 a,0,0", "4 a,0,0")), "f")
	if err != nil {
		t.Fatal(err)
	}
	s.Duration = 100 * trace.Second
	want := fmt.Sprint("[{0 2 s 3 s f:4} {1 0 s 1 s f:3} {1 3 s ", trace.Never, " f:5}]")
	if got := fmt.Sprint(s.Outages()); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestBrokenCompressedDataGivesOnlyWholeValues(t *testing.T) {
	for _, c := range []struct {
		read       reader
		text, want string
	}{
		{tracks.ReadFCD, `<fcd-export><timestep time="0"><vehicle id="a" x="1" y="2"/><vehicle id="b" x="1" y="2`, "0a 1.00,2.00,0"},
		{tracks.ReadBonnMotion, "0 1 2 5 1 2 10 50 7", "0 1.00,2.00,0"},
		{readNam, "n -t * -s 0 -x 1 -y 2\nn -t * -s 1 -x 1 -y 2", "0 1.00,2.00,0"},
	} {
		s, err := c.read(io.MultiReader(strings.NewReader(c.text), iotest.ErrReader(io.ErrUnexpectedEOF)), "f")
		if err != nil {
			t.Fatal(err)
		}
		if got := whereAt(s, 99); got != c.want || !strings.Contains(strings.Join(s.Warnings, ""), "cut short") {
			t.Errorf("got %s and %q, want %s and a warning", got, s.Warnings, c.want)
		}
	}
}

func TestFaultsAreNamedWithTheirLine(t *testing.T) {
	const leg = "n -t %s -s 0 -x 1 -y 1 -U %s -V 0 -T 1000\n"
	for _, c := range []struct {
		read       reader
		text, want string
	}{
		{tracks.ReadFCD, fcd("0", "1"), "f: no <timestep> holds a <vehicle>"},
		{tracks.ReadFCD, fcd("1 a,0,0", "1 a,0,0"), "f:3: the step at 1 s follows that at 1 s"},
		{tracks.ReadFCD, fcd("0 a,0,0") + fcd("0 a,0,0"), "f:5: the step at 0 s follows"},
		{tracks.ReadFCD, fcd("0 a,0,0 a,1,1"), `f:2: the vehicle "a" is in the step at 0 s twice`},
		{tracks.ReadFCD, fcd("0 a,NaN,0"), `f:2: x is "NaN", which is not a number`},
		{tracks.ReadFCD, fcd("0 a,0,2e8"), "f:2: y is 2e+08, beyond the limit"},
		{tracks.ReadFCD, fcd("0 a,0,"), "f:2: this <vehicle> lacks x or y"},
		{tracks.ReadFCD, fcd("0 ,0,0"), "f:2: this <vehicle> has no id"},
		{tracks.ReadFCD, fcd("0 " + strings.Repeat("a", 1001) + ",0,0"), "f:2: the vehicle's id is longer than the limit"},
		{tracks.ReadFCD, fcd("-1 a,0,0"), "f:2: the time -1 s is negative"},
		{tracks.ReadFCD, fcd("2e7 a,0,0"), "f:2: the time is past the limit"},
		{tracks.ReadFCD, `<fcd-export><vehicle id="a"/>`, "f:1: this <vehicle> is outside any <timestep>"},
		{tracks.ReadFCD, `<fcd-export><timestep time="0"><timestep time="1">`, "f:1: this <timestep> is inside another"},
		{tracks.ReadFCD, "<fcd-export>\n<timestep time=0>", "f:2: this is not well-formed XML"},
		{tracks.ReadFCD, `<!-- <fcd-output.geo value="true"/> -->` + fcd("0 a,13.4,52.5"), "f:1: the positions are longitudes"},

		{tracks.ReadBonnMotion, "0 1 2\n0 1 2 5 6\n0 1 2\n", "f:2: the line has 5 values, but each waypoint has three"},
		{tracks.ReadBonnMotion, "#3D\n0 1 2\n", "f:2: the line has 3 values, but each waypoint has four"},
		{tracks.ReadBonnMotion, "0 1 2\r0 1 2 9 1 1 8 2 2\r", "f:2: the waypoint at 8 s follows one at 9 s"},
		{tracks.ReadBonnMotion, "0 1 2\r\n0 1,5 2\r\n", `f:2: X is "1,5", which is not a number`},
		{tracks.ReadBonnMotion, "# nothing\n", "f: the file has no waypoint"},

		{readNam, "n -t * -s a -x 1 -y 1\n", `f:1: -s is "a"`},
		{readNam, "V -t * -v 1.0a5\nn -t * -s 0 -x 1\n", `f:2: -y is ""`},
		{readNam, fmt.Sprintf(leg+leg, "2", "1", "1", "1"), "f:2: the move at 1 s follows one at 2 s"},
		{readNam, fmt.Sprintf(leg, "1", "1e7"), "f:1: the leg ends beyond the limit"},
	} {
		if _, err := c.read(strings.NewReader(c.text), "f"); err == nil || !strings.HasPrefix(err.Error(), c.want) {
			t.Errorf("got %v, want %s", err, c.want)
		}
	}
}

func TestATableOfResultsIsNotBonnMotions(t *testing.T) {
	for text, want := range map[string]bool{"0 1 2\n0 3 4 1 5 5\n": true, "0 1 2\n1 3 4\n": false, "0 1\n": false, "time x y\n0 1 2\n": false} {
		if got := tracks.RecognizeBonnMotion([]byte(text), "out.tr"); got != want {
			t.Errorf("%q: got %v", text, got)
		}
	}
	if !tracks.RecognizeBonnMotion([]byte("0 1 2\n1 3 4\n"), "late.movements.gz") {
		t.Error("a file with BonnMotion's ending must begin at 0 too")
	}
}

// fuzz checks that whatever a reader accepts is a valid scenario, and that whatever it refuses is placed in the file.
func fuzz(f *testing.F, read reader, seeds ...string) {
	for _, seed := range seeds {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		s, err := read(strings.NewReader(text), "f")
		switch {
		case err != nil && !strings.HasPrefix(err.Error(), "f:"):
			t.Errorf("the error names no file: %v", err)
		case err == nil && len(s.Nodes) > 0:
			s.Duration = max(s.Duration, trace.Second)
			if err := s.Validate(); err != nil {
				t.Error(err)
			}
		}
	})
}

func FuzzFCD(f *testing.F) {
	fuzz(f, tracks.ReadFCD, readFile(f, "faults/fcd.xml"), fcd("00:00:01 a,0,0", "2", "3 a,5,5 7,1,1"))
}

func FuzzBonnMotion(f *testing.F) {
	fuzz(f, tracks.ReadBonnMotion, readFile(f, "faults/bonn-native.movements"), "#3D\n0 0 0 1 2 3 4 5 2 7 8 9\n")
}

func FuzzNam(f *testing.F) {
	fuzz(f, readNam, "n -t * -s 0 -x 1 -y 2 -Z 0\nr -t 1 -s 0 -k RTR\nn -t 1 -s 0 -x 1 -y 2 -U 1 -V 0 -T 2\nW -t 5\n")
}
