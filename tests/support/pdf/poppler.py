"""Reading PDFs with Poppler, which shares no code with what writes them."""

import shutil
import subprocess

from tests.support.builders import require


def poppler(tool, path, *arguments):
    require(shutil.which(tool), f"{tool} (poppler-utils) is not installed")
    output = subprocess.run([tool, str(path), *arguments], capture_output=True, text=True).stdout
    # Or a check that some words are absent could not fail.
    assert output.strip() or tool != "pdftotext", "the file has no text: was it of `blank_pages`?"
    return output


def text_of(path):
    return " ".join(poppler("pdftotext", path, "-").split())


def is_validly_signed(path):
    """pdfsig exits 0 whatever it finds, so its words are read."""
    report = poppler("pdfsig", path)
    return "Signature is Valid" in report and "- Total document signed" in report
