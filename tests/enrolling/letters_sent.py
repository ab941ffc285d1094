import json

from letters.models import MailingFile
from letters.sealing import unseal


def codes_in(sent):
    """What a round's letters will say, by facility name, without the cost of laying them out."""
    file = MailingFile.objects.get(mailing=sent.mailing)
    letters = (letter["context"] for letter in json.loads(unseal(file.sealed)))
    return {letter["facility"]: letter["code"] for letter in letters}
