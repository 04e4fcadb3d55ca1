"""Files, evolution and dry runs through the public interface. The checks are in writing.c."""

from test_embedding import run_silently


def test_a_caller_can_do_what_the_program_does():
    run_silently("writing")
