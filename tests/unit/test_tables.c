// Tables as people and their programs write them: starts, obstacles and fluke angles.
#include <stdlib.h>
#include <string.h>

#include "agents/obstacles/layout.h"
#include "agents/start/file.h"
#include "body/stroke/angles.h"
#include "support/harness.h"

// What was read, as text, or else the error; and all that was said about it.
static Text found, notes, warnings;

static const char *begin(const char *content) {
    text_clear(&found);
    text_clear(&notes);
    text_clear(&warnings);
    return scratch_file(content, strlen(content));
}

static size_t read_start(const char *content, int dimensions, StartRow *rows, size_t most) {
    const char *path = begin(content);
    const Ocean ocean = {dimensions, {{200, 200, dimensions == 3 ? 60 : 0}}};
    Obstacles none = obstacles_new((Layout){0}, &ocean, 1);
    SCOPED char *name = copy_string(path);
    const Species species = {.start_file = name, .start_traits = TRAITS_FROM_FILE};
    StartSurvey survey;
    Error error;
    if (!start_file_survey(&species, &none, &survey, (TableReport){&notes, &warnings}, &error)) {
        text_add(&found, "%s", error.message);
        survey.count = 0;
    }
    obstacles_release(&none);
    const int64_t count = survey.count;
    assert_in_range(count, 0, most);
    StartFile *file = count > 0 ? start_file_open(&species, &ocean, &error) : NULL;
    for (StartRow *row = rows; row < rows + count; row++) {
        bool has_row = false;
        assert_true(start_file_next(file, row, &has_row, &error) && has_row);
        text_add(&found, "(%g %g", row->position.x, row->position.y);
        if (dimensions == 3) {
            text_add(&found, " %g", row->position.z);
        }
        text_add(&found, vec3_length(row->velocity) > 0 ? " at %g %g)" : ")", row->velocity.x,
                 row->velocity.y);
    }
    start_file_close(file);
    return (size_t)count;
}

static void read_flat(const char *content) {
    read_start(content, 2, (StartRow[8]){0}, 8);
}

static void read_deep(const char *content) {
    read_start(content, 3, (StartRow[8]){0}, 8);
}

static void read_obstacles(const char *content, ObstacleKind shape) {
    const ObstacleKeys keys = {shape, .radius = {1, {{1}}}, .file = (char *)begin(content)};
    FilePoints points = {0};
    Error error;
    const bool ok = obstacle_file_read(&keys, 2, &points, (TableReport){&notes, &warnings}, &error);
    text_add(&found, "%s", ok ? "" : error.message);
    for (size_t i = 0; ok && i < points.count; i++) {
        const FilePoint point = points.items[i];
        text_add(&found, "%s%g", point.begins_shape ? "|" : " ", point.place.x);
        if (point.radius > 0) {
            text_add(&found, " r%g", point.radius);
        }
    }
    free(points.items);
}

static void read_rocks(const char *content) {
    read_obstacles(content, OBSTACLE_ROCK);
}

static void read_walls(const char *content) {
    read_obstacles(content, OBSTACLE_WALL);
}

static void read_angles(const char *content) {
    Angles angles = {0};
    Error error;
    const bool ok = angles_read(begin(content), &angles, (TableReport){&notes, &warnings}, &error);
    text_add(&found, "%s", ok ? "" : error.message);
    for (size_t i = 0; ok && i < angles.count; i++) {
        text_add(&found, "(%g %.3g)", angles.items[i].phase, angles.items[i].angle);
    }
    free(angles.items);
}

typedef struct {
    const char *content;
    const char *expected; // all that is read if it begins with ( or |, and else part of the error
    const char *warning;  // a part of it, or NULL for silence
} Sample;

static void check_samples(void (*read)(const char *), const Sample *samples, size_t count) {
    size_t wrong = 0;
    for (const Sample *sample = samples; sample < samples + count; sample++) {
        read(sample->content);
        const bool is_read = strchr("(|", *sample->expected) != NULL;
        if ((is_read ? strcmp(found.chars, sample->expected) != 0
                     : !strstr(found.chars, sample->expected)) ||
            (sample->warning ? !strstr(warnings.chars, sample->warning) : warnings.length > 0)) {
            print_error("%s\n-> %s\n%s\n", sample->content, found.chars, warnings.chars);
            wrong++;
        }
    }
    assert_int_equal(wrong, 0);
}

#define TWO "(1.5 2)(4 -3)"

TEST(programs_defaults_are_read) {
    static const Sample samples[] = {
        {"\"x\" \"y\"\n\"1\" 1.5 2\n\"2\" 4 -3\n", TWO},
        {"\"x\",\"y\"\n\"7\",1.5,2\n\"9\",4,-3\n", TWO},
        {"\"\";\"x\";\"y\"\n\"1\";1,5;2\n\"2\";4;-3\n", TWO},
        {"\"x\" \"note\" \"y\"\n\"1\" 1.5 \"a \\\"b\\\" c\" 2\n\"2\" 4 NA -3\n", TWO},
        {"x y\n1 1.5 2\n2 4 -3\n", TWO, "row's name"},
        {"     x  y\n0  1.5  2\n7  4.0 -3\n", TWO},
        {"\"\",\"V1\",\"V2\"\n\"1\",1.5,2\n\"2\",4,-3\n", TWO, "x = column 2, y = column 3"},
        {"\"X1\" \"X2\"\n\"1\" 1.5 2\n\"2\" 4 -3\n", TWO, "have no names"},
        {",0,1\n0,1.5,2\n1,4,-3\n", TWO, "have no names"},
        {"0,1\n1.5,2.0\n4.0,-3.0\n", TWO, "have no names"},
        {"1.500e+00 2.000e+00\n4.000e+00 -3.000e+00\n", TWO, "x = column 1, y = column 2"},
        {"   1.5000000e+00   2.0000000e+00\n   4.0000000e+00  -3.0000000e+00\n", TWO, "no names"},
        {"\"1\" 1.5 2\n\"2\" 4 -3\n", TWO, "x = column 2"},
        {"0;1\n1,5;2,0\n4,0;-3,0\n", TWO, "have no names"},
        {"     0    1\n0  1.5  2.0\n1  4.0 -3.0\n", TWO, "have no names"},
        {"        x  y\nfish\n0     1.5  2\n1     4.0 -3\n", TWO, "as a note"},
        {"\"name\" \"x\" \"y\" \"note\"\n\"a b\" 1.5 2 \n\"c\" 4 -3 \"z\"\n", TWO},
        {"Var1,Var2\n1.5,2\n4,-3\n", TWO, "have no names"},
        {"# x y\n1.5,2\n4,-3\n", TWO},
        {"# x,y\n1.5 2\n4 -3\n", TWO},
        {"% x y\n1.5 2\n% a note\n4 -3\n", TWO},
        {"pos_1,pos_2\n1.5,2\n4,-3\n", TWO},
        {"\"Points:0\",\"Points:1\"\n1.5,2\n4,-3\n", TWO},
        {"| x | y |\n|---|---|\n| 1.5 | 2 |\n| 4 | -3 |\n", TWO},
        {"#,x,y\n1,1.5,2\n2,4,-3\n", TWO},
        {"# x y\n7 1.5 2\n9 4 -3\n", TWO},
        {"name,x,y\n#1,1.5,2\n#note\n#2,4,-3\n", TWO},
        {"ITEM: TIMESTEP\n0\nITEM: NUMBER OF ATOMS\n2\nITEM: BOX BOUNDS pp pp pp\n0 8\n-4 4\n"
         "-0.5 0.5\nITEM: ATOMS id type xs ys zs\n1 1 0.1875 0.75 0.5\n2 1 0.5 0.125 0.5\n"
         "ITEM: TIMESTEP\n9\nITEM: ATOMS id type xs ys zs\n1 1 0 0 0.5\n",
         TWO, "several frames"},
    };
    check_samples(read_flat, samples, COUNT_OF(samples));
}

TEST(the_header_is_the_line_that_the_rows_agree_with) {
    static const Sample samples[] = {
        {"Positions x y\nid,y,x\n1,2,1.5\n2,-3,4\n", TWO},
        {"x,y\ny,x\n2,1.5\n-3,4\n", TWO},
        {"# x, y\nfps,25\n\ny,x\n2,1.5\n-3,4\n", TWO},
        {"# x and y in metres\n# y x\n2 1.5\n-3 4\n", TWO},
        {"y,x\n# x,y\n2,1.5\n-3,4\n", TWO},
        {"a 6\" title\n2024,5\nx,y\n1.5,2\n4,-3\n", TWO},
        {"# columns: x y size\n1.5 2 9\n4 -3 9\n", TWO},
        {"body length  x    y\n9  1.5  2\n9  4  -3\n", TWO},
        {"x,y\n1.5,abc\n4,-3\n", ":2: column y: 'abc'"},
        {"x,y\n#DIV/0!,2\n4,-3\n", ":2: column x: '#DIV/0!'"},
        {"x,y\n1.5,2\n#7,7\n4,-3\n", TWO},
        {"x\uFF08cm\uFF09,y\n150,2\n400,-3\n", TWO},
        {"# y,x,note\n2,1.5\n-3,4\n", TWO},
        {"Survey\nfps,25,of,2024\n1.5;2\n4;-3\n", TWO, "have no names"},
        {"1.5 2\n7 8 9\n4 -3\n", ":2: 3 cells"},
        {"name      x  y\nBig Bert  1.5  2\nAnna  4  -3\n", TWO},
        {"x y note\n1.5 2\n4 -3\n", TWO},
        {"x,y,note\n1.5,2\n4,-3,late\n", TWO},
        {"body length x y size\n9 1.5 2 9\n",
         ":2: 4 cells under a header of 5; write each heading"},
        {"x,y\n1,5,2\n", ":2: 3 cells under a header of 2"},
        {"Survey of x y\nlon,lat\n1,2\n", ":2: column x: missing from the header, which has 'lon'"},
        {"x;north-south\n1;2\n", ":1: column y: missing"},
        {"1,2,3\n", "its 3 columns have no names"},
        {"words\nonly\n", "no line names the columns"},
        {"", "empty"},
        {"x,y\n", "", "no rows"},
    };
    check_samples(read_flat, samples, COUNT_OF(samples));
}

TEST(spellings_and_units_are_known) {
    static const Sample samples[] = {
        {"Pos X [mm],POSITION_Y/cm\n1500,200\n4000,-300\n", TWO},
        {"x..cm.,yPos_cm_\n150,200\n400,-300\n", TWO},
        {"x (cm) y (m)\n150 2\n400 -3\n", TWO},
        {"x,y\ncm,(km)\n150,0.002\n400,-0.003\n", TWO},
        {"# x y\n# cm cm\n150 200\n400 -300\n", TWO},
        {"x,y\n150 cm,2\n4,-3 m\n", TWO},
        {"x (px),y (px),x,y\n9,9,1.5,2\n9,9,4,-3\n", TWO},
        {"x,y,vx_cm_s,vel y (m s-1)\n1,2,30,4\n", "(1 2 at 0.3 4)"},
        {"x,y,u,v\n1,2,3,4\n", "(1 2 at 3 4)"},
        {"x,y,v\n1,2,3\n", "(1 2)", "'v' is ignored"},
        {"x,y,speed,heading\n1,2,3,4\n", "(1 2)", "'speed' is ignored"},
        {"head_x,head_y\n1,2\n", "(1 2)", "x = 'head_x'"},
        {"head_x,head_y,tail_x,tail_y\n1,2,3,4\n", "could be 'head_x' or 'tail_x'"},
        {"x (px),y (px)\n1,2\n", "column x: under 'x (px)', 'px' counts pixels"},
        {"x,y,vx (cm),vy (cm)\n1,2,3,4\n", "'cm' is a length; write a speed"},
        {"x,y\n\"1,500\",2\n", ":2: the commas in its numbers could be"},
        {"x\ty\n1,500\t2\n4,0\t-3\n", TWO},
        {"pos_x,pos_y,easting\n1,2,3\n", "could be 'pos_x' or 'easting'"},
        {"pos_0,pos_1\n1.5,2\n4,-3\n", TWO},
    };
    check_samples(read_flat, samples, COUNT_OF(samples));
    assert_contains((read_flat("Pos X (cm),y,mass\n1,2,3\n"), notes.chars),
                    ":1: columns used: x = 'Pos X (cm)' in cm, y; ignored: 'mass'\n");
    static const Sample deep[] = {{"x,y,Depth (m)\n1,2,3\n", "(1 2 -3)"},
                                  {"x,y\n1,2\n", ":1: column z: missing"}};
    check_samples(read_deep, deep, COUNT_OF(deep));
}

TEST(one_frame_of_tracks_is_taken) {
    static const Sample samples[] = {
        {"frame,id,x,y\n5,a,1.5,2\n5,b,4,-3\n6,a,999,0\n", TWO, "'frame' is 5"},
        {"fish,t,x,y\na,2,0,0\na,1,1.5,2\nb,2,0,0\nb,1,4,-3\n", TWO, "'t' is 1"},
        {"time,x,y\n0:01,1.5,2\n0:01,4,-3\n0:02,0,0\n", TWO, "'time' is 0:01"},
        {"frame,x,y\n0,nan,nan\n1,1,2\n2,3,4\n", "(1 2)", "'frame' is 1"},
        {"seconds,x1,y1,x2,y2\n0,1.5,2,4,-3\n1,0,0,0,0\n", TWO, ":2: each row is a frame"},
        {"fish1_x_cm,fish1_y_cm,fish2_x_cm,fish2_y_cm\n150,200,400,-300\n", TWO},
        {"X1\tY1\tProb1\tX2\tY2\tProb2\t\n1\t2\tNaN\tNaN\tNaN\tNaN\n", "(1 2)", "1 of 2 animals"},
        {"id,time,x,y\na,1,1.5,2\nb,2,4,-3\n", TWO},
        {"id,frame,x,y\na,1,1.5,2\nb,2,4,-3\n", TWO, "no id repeats"},
        {"frame,x,y\n7,1.5,2\n7,4,-3\n", TWO},
        {"time,x,y\n1,1.5,2\n2,4,-3\n", TWO, "'time' differs"},
        {"photo,id,x,y\n1,a,1.5,2\n2,a,4,-3\n", TWO, "ids repeat"},
    };
    check_samples(read_flat, samples, COUNT_OF(samples));
}

TEST(totals_and_notes_are_no_animals) {
    static const Sample samples[] = {
        {"name,x,y\nAnna,1.5,2\nMax,4,-3\n", TWO},
        {"name,x,y\nAnna,1.5,2\nMax,4,-3\nTOTAL:,5.5,-1\n", TWO, ":4: this row is passed over"},
        {"n,x,y\n1,1.5,2\n2,4,-3\n\nMean,2.75,-0.5\nMax,4,2\n", TWO, "(2 such rows"},
        {"x,y\n1.5,2\nn/a,1\n4,-3\n", TWO, "skipped 1 of 3"},
        {"x,y,kind\n1.5,2,total\n4,-3,total\n", TWO},
        {"class,x,y\naverage,1.5,2\nlarge,4,-3\n", TWO},
        {"class,x,y\nsmall,1.5,2\naverage,4,-3\n", ":3: this closing row could be"},
        {"name,x,y\na,1.5,2\nb,4,-3\n,5.5,-1\n", ":4: this closing row could be"},
        {"x,y\n1.5,2\n4,-3\nSource: our survey,\n", TWO, "as a note"},
        {"x,y\n1.5,2\nx,y\n4,-3\n", TWO, "the header again"},
    };
    check_samples(read_flat, samples, COUNT_OF(samples));
}

TEST(a_plain_table_is_read_plainly_whatever_else_it_holds) {
    static const Sample samples[] = {
        {"x,y,u,v\n1.5,2,left,3\n4,-3,right,3\n", ":2: column vx: 'left'"},
        {"# u,y,x,\nleft,2,1.5,\nleft,-3,4,\n", TWO, "'u' is ignored"},
        {"x,y,vx,vy\n1.5,2,left,3\n", ":2: column vx"},
        {"#\"x\", \"y\", \"x0\"\n1.5, 2, 7\n4, -3, 7\n", TWO},
        {"#name\tx\tlength (cm)\tx_err\ty\na\t1.5\t12\t0.1\t2\t\n", "(1.5 2)"},
        {"name,x,y\na,1.5,2\n% b,4,-3\n", TWO},
        {"name,x,y\na,1.5,2\n# b,7,7\n% a remark\nc,4,-3\n", TWO},
        {"x,y\n1.5,2\n% 7,7\n4,-3\n", TWO},
    };
    check_samples(read_flat, samples, COUNT_OF(samples));
}

TEST(obstacles_keep_their_sizes_and_shapes) {
    static const Sample rocks[] = {
        {"x,y,R\n1,0,3\n", "|1 r3"},
        {"x,y,diameter_cm\n1,0,50\n", "|1 r0.25"},
        {"x,y,r\n-,-,[-]\n1,0,3\n", "|1 r3"},
        {"x,y,size\n1,0,3\n", "|1 r1", "'size' is ignored"},
        {"x,y,radious\n1,0,3\n", "|1 r1", "'radious' is ignored"},
        {"1 0 3\n", "|1 r3", "radius = column 3"},
        {"x,y,r\n1,0,NA\n", ":2: column radius: the value is missing"},
    };
    check_samples(read_rocks, rocks, COUNT_OF(rocks));
    static const Sample walls[] = {
        {"id,x,y\nnorth,1,0\nnorth,2,0\nsouth,3,0\n,4,0\n", "|1 2|3 4"},
        {"id,x,y\n1,1,0\n1.0,2,0\n\n1,3,0\n1,4,0\n", "|1 2 3 4"},
        {"id,Wall,x,y\n1,a,1,0\n2,a,2,0\n3,b,3,0\n4,b,4,0\n", "|1 2|3 4"},
        {"name,x,y\nA,1,0\nB,2,0\nC,3,0\n", "|1 2 3"},
        {"reef,x,y\na,1,0\na,2,0\nb,3,0\nb,4,0\n", "|1 2 3 4", "'reef' is ignored"},
        {"x,y\n1,0\n2,0\n\n3,0\n4,0\n", "|1 2|3 4", "2 shapes"},
        {"x,y\n1,0\n2,0\nNaN,NaN\n3,0\n4,0\n", "|1 2|3 4", "2 shapes"},
        {"x,y\r\r\n1,0\r\r\n2,0\r\r\n3,0\r\r\n4,0\r\r\n", "|1 2 3 4"},
        {"x,y\n1,0\n\n2,0\n3,0\n", "|1 2 3", "blank rows are ignored"},
        {"x1,y1,x2,y2\n1,0,2,0\n3,0,4,0\n", "|1 2|3 4"},
    };
    check_samples(read_walls, walls, COUNT_OF(walls));
}

#define STROKE "(0 0)(0.25 0.175)(0.5 0)(0.75 -0.175)"

TEST(angles_take_their_units) {
    static const Sample samples[] = {
        {"Phase (%),Angle (\u00B0)\n0,0\n25,10\n50,0\n75,-10\n100,0\n", STROKE},
        {"phase_deg,pitch\n0,0\n90,0.175\n180,0\n270,-0.175\n", STROKE},
        {"Fluke angle\nangle\n0\n0,175\n0\n-0,175\n", STROKE},
        {"0\n0.175\n0\n-0.175\n", STROKE, "angle = column 1"},
        {"time,angle\n0,0\n1,0.175\n3,0\n4,-0.175\n", STROKE, "'time' is ignored"},
    };
    check_samples(read_angles, samples, COUNT_OF(samples));
}

static size_t pick(size_t count) {
    return (size_t)uniform(0, (double)count) % count;
}

#define PICK(...) ((const char *[]){__VA_ARGS__})[pick(COUNT_OF(((const char *[]){__VA_ARGS__})))]

typedef struct {
    const char *separator, *quote, *line_end, *row_names;
    bool decimal_comma;
    size_t order[7]; // 6 is a column of words
    int tens[6];
} Dialect;

static Dialect any_dialect(void) {
    Dialect dialect = {PICK(",", ";", "\t", "|", " ", "   ", ", "), PICK("", "\""),
                       PICK("\n", "\r\n", "\r"), PICK("", "", "headed", "bare")};
    dialect.decimal_comma = *dialect.separator != ',' && pick(2);
    for (size_t i = 0; i < COUNT_OF(dialect.order); i++) {
        const size_t other = pick(i + 1);
        dialect.order[i] = dialect.order[other];
        dialect.order[other] = i;
    }
    return dialect;
}

static void add_header(Dialect *dialect, Text *out) {
    text_add(out, "%s", PICK("", "", "\uFEFF"));
    for (size_t i = pick(3); i > 0; i--) {
        text_add(out, "%s%s",
                 PICK("", "x y z", "# x, y, z", "Fish at x,y,z", "fps;25", "12", "a \" b", ",,,"),
                 dialect->line_end);
    }
    text_add(out, "%s", *dialect->row_names || *dialect->quote ? "" : PICK("", "# ", "% "));
    if (*dialect->row_names == 'h') {
        text_add(out, "\"\"%s", dialect->separator);
    }
    for (size_t i = 0; i < COUNT_OF(dialect->order); i++) {
        const size_t column = dialect->order[i];
        text_add(out, "%s%s", i ? dialect->separator : "", dialect->quote);
        if (column == 6) {
            text_add(out, "%s", PICK("id", "remark", "xylem"));
        } else {
            dialect->tens[column] = (int[]){0, 0, 2, 3}[pick(4)];
            const char *unit = (const char *[]){"m", "", "cm", "mm"}[dialect->tens[column]];
            text_add(out, "%s%c", column < 3 ? PICK("", "pos_", "Position.") : PICK("v", "Vel_"),
                     PICK("xyz", "XYZ")[column % 3]);
            const bool in_brackets = pick(2);
            if (dialect->tens[column] > 0 || pick(2)) {
                text_add(out, in_brackets ? " (%s%s)" : "_%s%s", unit,
                         column < 3 ? "" : PICK("/s", "_s", "_per_s"));
            }
        }
        text_add(out, "%s", dialect->quote);
    }
    text_add(out, "%s", dialect->line_end);
}

static void add_row(const Dialect *dialect, size_t number, const long *millimetres, Text *out) {
    if (*dialect->row_names) {
        text_add(out, "\"%zu\"%s", number + 1, dialect->separator);
    }
    for (size_t i = 0; i < COUNT_OF(dialect->order); i++) {
        const size_t column = dialect->order[i];
        text_add(out, "%s", i ? dialect->separator : "");
        if (column == 6) {
            text_add(out, "%sfish%zu%s", dialect->quote, number, dialect->quote);
            continue;
        }
        const size_t start = out->length;
        text_add(out, pick(4) ? "%.4f" : "%.8e",
                 (double)millimetres[column] * pow(10, dialect->tens[column] - 3));
        *strchr(out->chars + start, '.') = dialect->decimal_comma ? ',' : '.';
    }
    text_add(out, "%s%s%s", dialect->line_end, PICK("", "", "", "", "# x y z"),
             pick(5) ? dialect->line_end : "\n\n");
}

TEST(one_table_in_any_dialect_reads_as_the_same_bits) {
    enum { MOST_ROWS = 4 };
    Text table = {0};
    for (int trial = 0; trial < 200; trial++) {
        Dialect dialect = any_dialect();
        long millimetres[MOST_ROWS][6];
        const size_t count = 1 + pick(MOST_ROWS);
        text_clear(&table);
        add_header(&dialect, &table);
        for (size_t row = 0; row < count; row++) {
            for (size_t i = 0; i < 6; i++) {
                millimetres[row][i] = lround(uniform(-5e4, i == Z ? 0 : 5e4));
            }
            add_row(&dialect, row, millimetres[row], &table);
        }
        StartRow rows[MOST_ROWS];
        bool same = read_start(table.chars, 3, rows, MOST_ROWS) == count && warnings.length == 0;
        for (size_t i = 0; same && i < 6 * count; i++) {
            const Vec3 vector = i % 6 < 3 ? rows[i / 6].position : rows[i / 6].velocity;
            const long written = millimetres[i / 6][i % 6];
            same = vector.at[i % 3] == (double)written / 1000;
        }
        if (!same) {
            fail_msg("%s\n-> %s\n%s", table.chars, found.chars, warnings.chars);
        }
    }
    text_release(&table);
}

TEST(titles_and_columns_end_at_their_limits) {
    Text table = {0};
    for (int i = 0; i < MAX_TITLE_LINES; i++) {
        text_add(&table, "x and y\n");
    }
    text_add(&table, "x,y\n1,2\n");
    read_flat(table.chars);
    assert_string_equal(found.chars, "(1 2)");
    text_clear(&table);
    for (int i = 0; i < 2 * MAX_TITLE_LINES; i++) {
        text_add(&table, "title\n");
    }
    text_add(&table, "x,y\n1,2\n");
    read_flat(table.chars);
    assert_contains(found.chars, "limit of 100 lines");
    text_clear(&table);
    for (int i = 0; i <= MAX_TABLE_WIDTH; i++) {
        text_add(&table, "1,");
    }
    read_flat(table.chars);
    assert_contains(found.chars, "limit of 100000 columns");
    text_release(&table);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(programs_defaults_are_read),
        cmocka_unit_test(the_header_is_the_line_that_the_rows_agree_with),
        cmocka_unit_test(spellings_and_units_are_known),
        cmocka_unit_test(one_frame_of_tracks_is_taken),
        cmocka_unit_test(totals_and_notes_are_no_animals),
        cmocka_unit_test(a_plain_table_is_read_plainly_whatever_else_it_holds),
        cmocka_unit_test(obstacles_keep_their_sizes_and_shapes),
        cmocka_unit_test(angles_take_their_units),
        cmocka_unit_test(one_table_in_any_dialect_reads_as_the_same_bits),
        cmocka_unit_test(titles_and_columns_end_at_their_limits),
    };
    return RUN_TESTS(tests);
}
