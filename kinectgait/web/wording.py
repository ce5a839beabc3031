"""The library's sentences name flags and commands. In a browser, the same thing is done on a page."""

IN_A_BROWSER = {
    "Give --height.": "Add the height to the patient's details.",
    "--height": "the height in the patient's details",
    "--rate, as in --rate 100": "“About the file”",
    "--rate": "the rows a second, under “About the file”",
    "with --overlay": "in the review",
    "--overlay": "the review",
    "Choose another with --person": "To measure another, use `kinectgait screen` with --person",
    "and choose another with --person": "and tap the patient there if it is another",
    "--fov": "the field of view, under “About the file”",
    ", or use: kinectgait subject edit": ".",
    "already a subject": "already a patient",
    ", run `kinectgait doctor` to see what is missing, or play a recording with --replay FILE": (
        ", choose a file, or use the stopwatch"
    ),
}


def for_browser(sentence: str) -> str:
    for terminal, browser in IN_A_BROWSER.items():
        sentence = sentence.replace(terminal, browser)
    return sentence
