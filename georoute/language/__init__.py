"""Say things in the user's language: messages, plurals, numbers and dates.

English stands in the source. Each other language is one gettext file in `georoute/locales`.
"""

from georoute.language.catalogue import Captions, marked, translated
from georoute.language.messages import tr, tr_plural

__all__ = ["Captions", "marked", "tr", "tr_plural", "translated"]
