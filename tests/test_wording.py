from fsopensees.wording import listing


def test_a_long_list_ends_with_a_count_of_the_rest():
    assert listing("abcde", 2) == "a, b and 3 more"
    assert listing("abab", 2) == "a, b"
    assert listing([]) == ""


def test_a_tag_keeps_its_digits_and_a_measure_is_rounded():
    assert listing([12345678, 0.1 + 0.2, 4.0]) == "12345678, 0.3, 4"
