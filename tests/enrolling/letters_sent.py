import json

from letters.encryption import decrypt
from letters.models import MailingFile


def codes_in(sent):
    """What a round's letters will say, by facility name, without the cost of laying them out."""
    file = MailingFile.objects.get(mailing=sent.mailing)
    letters = (letter["context"] for letter in json.loads(decrypt(file.sealed)))
    return {letter["facility"]: letter["code"] for letter in letters}
