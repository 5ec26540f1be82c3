"""A report's pages as pictures, to look at before it is saved."""

import io
import threading

from pypdfium2 import PdfDocument

# PDFium must never be called from two threads at once.
_PDFIUM = threading.Lock()


def page_count(pdf: bytes) -> int:
    with _PDFIUM, PdfDocument(pdf) as document:
        return len(document)


def page_picture(pdf: bytes, index: int, width: int) -> bytes:
    """Page `index`, from 0, as a PNG that is `width` pixels wide."""
    buffer = io.BytesIO()
    with _PDFIUM, PdfDocument(pdf) as document:
        page = document[index]
        # The size is rounded up, so aim a little short of the last pixel.
        bitmap = page.render(scale=(width - 0.01) / page.get_width())
        bitmap.to_pil().save(buffer, "png", compress_level=1)
        bitmap.close()
    return buffer.getvalue()
