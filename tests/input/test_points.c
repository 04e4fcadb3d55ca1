#include <unistd.h>

#include "base/hash.h"
#include "support.h"
#include "text/number.h"
#include "text/points_file.h"

static void reals_match_strtod(void **state)
{
    (void)state;
    for (int i = 0; i < 20000; i++) {
        char text[64];
        double value = (hash_uniform(1, i) - 0.5) * pow(10, (hash_uniform(2, i) - 0.5) * (i % 2 ? 30 : 600));
        snprintf(text, sizeof text, "%.*g", 1 + i % 23, value);
        assert_true(number_parse_real(text, strlen(text), &value));
        assert_near(value, strtod(text, NULL), 0);
    }
}

static void complex_numbers_are_read(void **state)
{
    (void)state;
    const struct {
        const char *text;
        double complex value;
    } good[] = {{"2", 2},
                {" 3i ", 3 * I},
                {"-i", -I},
                {"(1+2j)", 1 + 2 * I},
                {"1 - 2*I", 1 - 2 * I},
                {"1.0D+01", 10},
                {"(1.0,-2.)", 1 - 2 * I},
                {"2i+1", 1 + 2 * I},
                {"1+-2i", 1 - 2 * I},
                {"1e1-i*.5", 10 - 0.5 * I},
                {"1.5-100", 1.5e-100},
                {"(0.1+101,-1.5-100)", 1e100 - 1.5e-100 * I},
                {"1.5-100i", 1.5 - 100 * I},
                {"1.5-100 * I", 1.5 - 100 * I},
                {"1.0Q+01", 10},
                {"2.5*^-7 + 1`20.*^2*I", 2.5e-7 + 100 * I},
                {"1 + 2im", 1 + 2 * I}};
    double complex value;
    for (size_t i = 0; i < COUNT_OF(good); i++) {
        assert_true(number_parse_complex(good[i].text, strlen(good[i].text), &value));
        assert_near(value, good[i].value, 0);
    }
    const char *bad[] = {"",    ".",  "-",  "1+2", "1 2", "1,5",  "1e",    "1e999",  "nan", "0x10",
                         "i+i", "(1", "1)", "2*",  "--1", "1 2i", "1-100", "1.5-10", "1*^"};
    for (size_t i = 0; i < COUNT_OF(bad); i++)
        assert_false(number_parse_complex(bad[i], strlen(bad[i]), &value));
    double real;
    assert_false(number_parse_real("1+0i", 4, &real));
}

static void assert_the_two_points(const char *path)
{
    double complex *points = NULL;
    size_t count = 0;
    assert_ok(points_file_read(path, &points, &count));
    assert_int_equal(count, 2);
    assert_near(points[0], 1.5 - 2 * I, 0);
    assert_near(points[1], 3 + 0.25 * I, 0);
    free(points);
}

static void saved_forms_agree(void **state)
{
    (void)state;
    const char *forms[] = {
        "1.5,-2\n3,0.25",
        "1.5 , -2,\r\n\r\n3,.25,\r\n,,\r\n",
        "1.5\t-2\r3\t0.25\r",
        "  1.5   -2 ;\n 3 0.25;\n",
        "\ufeff1,5;-2\n3;0,25\n",
        "sep=;\n1,5;-2;\n3;0,25;\n",
        "\"1,5\",\"-2\"\n\"3\",\"0,25\"\n",
        "1,5\t-2\n3\t0,25\n",
        "Messgr\366\337e 2024, Lauf 3,\n\nre,im\n1.5,-2\n3,0.25\n",
        "# k\n1.5,-2 # first\n% second\n3,0.25\n",
        "1.5,\u22122\n\u00a03,0.25\n",
        "1.5D+00 -2.0D0\n3 2.5d-1\n",
        "k\n1.5-2j\n(3+0.25j)\n",
        "1.5 - 2i\n3 + 0.25i\n",
        "(1.5,-2.0)\n( 3.0 , 0.25 )\n",
        "1.5,-2\n3+0.25i\n",
        "1.5-2i\n3,0.25\n",
        "sep=;\n1,5-2i\n3+0,25i\n",
        "Imaginary axis\n1.5,-2\n3,0.25\n",
        "# y, roughly\n# n points\n1.5 -2\n3 0.25\n",
        "im,re\n-2,1.5\n0.25,3\n",
        "# Im k   Re k\n-2 1.5\n0.25 3\n",
        "\"ky\";\"kx\"\n[1/m];[1/m]\n-2;1,5\n0,25;3\n",
        ",k\n0,(1.5-2j)\n1,(3+0.25j)\n",
        ",imag,real\n0,-2,1.5\n1,0.25,3\n",
        ",1.5,-2\n,3,0.25\n",
        "k_i,k_r\n-2,1.5\n0.25,3\n",
        "k2,k1\n-2,1.5\n0.25,3\n",
        "ypos,xpos\n-2,1.5\n0.25,3\n",
        ",0,1\n0,1.5,-2.0\n1,3.0,0.25\n",
        "\t0\t1\n0\t1.5\t-2.0\n1\t3.0\t0.25\n",
        ",0\n0,(1.5-2j)\n1,(3+0.25j)\n",
        "\"x\"\n\"1\" 1.5-2i\n\"2\" 3+0.25i\n",
        "\"V1\" \"V2\"\n\"4\" 1.5 -2\n\"9\" 3 0.25\n",
        "im re\n1 -2 1.5\n2 0.25 3\n",
        "\"1.5\",\"-2\"\n\"3\",\"0.25\"\n",
        "{1.5, -2.}\n{3.`20., 2.5*^-1}\n",
        "re,im,note\n1.5,-2,near\n3,0.25,far\n",
        "kx,ky,re,im,method\n1.5,-2,7,8,direct\n3,0.25,9,9,direct\n",
    };
    for (size_t i = 0; i < COUNT_OF(forms); i++)
        assert_the_two_points(scratch_write("k.csv", forms[i], strlen(forms[i])));
}

static void points_that_resemble_labels_are_kept(void **state)
{
    (void)state;
    const struct {
        const char *text;
        double complex first;
    } lists[] = {{"0,1\n2,0.5\n", I},
                 {"0.0,1\n0.5,0.25\n", I},
                 {"re,im\n0,1\n0.5,0.25\n", I},
                 {"0\n0.5\n", 0},
                 {"1 0.5\n2 1.5\n", 1 + 0.5 * I},
                 {"points\n1 0.5\n2 1.5\n", 1 + 0.5 * I},
                 {"\"1\" \"5\"\n\"2\" \"6\"\n", 1 + 5 * I}};
    for (size_t i = 0; i < COUNT_OF(lists); i++) {
        double complex *points = NULL;
        size_t count = 0;
        assert_ok(
            points_file_read(scratch_write("k.csv", lists[i].text, strlen(lists[i].text)), &points, &count));
        assert_int_equal(count, 2);
        assert_near(points[0], lists[i].first, 0);
        free(points);
    }
}

static void wide_encodings_agree(void **state)
{
    (void)state;
    const uint16_t text[] = u"\ufeff\u03ba\r\n1.5\t\u22122\r\n3\t0.25\r\n";
    for (int form = 0; form < 8; form++) {
        size_t width = form & 1 ? 4 : 2, size = 0;
        unsigned char bytes[4 * COUNT_OF(text)];
        for (const uint16_t *c = form & 2 ? text : text + 1; *c != 0; c++)
            for (size_t i = 0; i < width; i++)
                bytes[size++] = (unsigned char)((uint32_t)*c >> 8 * (form & 4 ? i : width - 1 - i));
        assert_the_two_points(scratch_write("k.txt", bytes, size));
    }
}

static void pipes_are_read(void **state)
{
    (void)state;
    int ends[2];
    assert_int_equal(pipe(ends), 0);
    assert_int_equal(write(ends[1], "1.5,-2\n3,.25", 12), 12);
    close(ends[1]);
    char path[32];
    snprintf(path, sizeof path, "/dev/fd/%d", ends[0]);
    assert_the_two_points(path);
    close(ends[0]);
}

static void doubtful_files_are_refused(void **state)
{
    (void)state;
    const char *const cases[][2] = {
        {"", "no row of numbers"},
        {"re,im\n", "no row of numbers"},
        {"1.0,2.O\n3,4\n", "line 1 ('1.0,2.O')"},
        {"l.0,2.0\n3,4\n", "line 1"},
        {"1.O\n2\n", "line 1"},
        {"1+2k\n2+3i\n", "line 1"},
        {"1.5abc\n2\n", "line 1"},
        {"nan,nan\n3,4\n", "line 1"},
        {"#N/A,2\n3,4\n", "line 1"},
        {"1,2\n\n3,four\n", "line 3 ('3,four'): 'four' is not a number"},
        {"1,2\n3,inf\n", "NaN or infinite"},
        {"1,2\n3,\n", "missing"},
        {"re,im\n1,\n2,\n", "missing"},
        {"1,2\n3\n", "1 column"},
        {"1,5,2,5\n", "4 numbers"},
        {"1,5;\n2,5;\n", "decimal comma"},
        {"\"1,5\"\n", "decimal comma"},
        {"1.234;2,5\n", "one decimal mark"},
        {"1,234\t2\n", "decimals or thousands"},
        {"(1.5),2\n", "negative number"},
        {"r,phi\n1,2\n", "an angle"},
        {"im,im\n1,2\n", "unclear"},
        {"im,b\n1,2\n", "unclear"},
        {",Title\n1.5,2\n", "row numbers"},
        {"0,1\n0.5,0.25\n", "the header that pandas writes"},
        {"0\n(1+2j)\n", "the header that pandas writes"},
        {"0\n0.0\n0.5\n", "the header that pandas writes"},
        {"x\n1 0.5\n2 1.5\n", "row names"},
        {"k,weight\n1,2\n", "not the parts of one number"},
        {"1+2i,3+4i\n", "one complex number a row"},
        {"1,2\n3,\x1b[0m\n", "'?[0m'"},
    };
    double complex *points = NULL;
    size_t count = 0;
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_refused(
            points_file_read(scratch_write("k.csv", cases[i][0], strlen(cases[i][0])), &points, &count),
            cases[i][1]);
    assert_refused(points_file_read("/dev/zero", &points, &count), "binary");
    assert_refused(points_file_read(scratch_path("absent"), &points, &count), "absent: cannot open");
    assert_refused(points_file_read(scratch_path(""), &points, &count), "folder");
    assert_int_equal(truncate(scratch_path("k.csv"), (1 << 30) + 1), 0);
    assert_refused(points_file_read(scratch_path("k.csv"), &points, &count), "1 GiB");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reals_match_strtod),
        cmocka_unit_test(complex_numbers_are_read),
        cmocka_unit_test(saved_forms_agree),
        cmocka_unit_test(wide_encodings_agree),
        cmocka_unit_test(points_that_resemble_labels_are_kept),
        cmocka_unit_test(pipes_are_read),
        cmocka_unit_test(doubtful_files_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
