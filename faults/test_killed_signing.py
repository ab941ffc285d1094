import pytest

from facilities.mail import deliver
from facilities.models import OutgoingMail
from faults.farms import assert_district_is_sound
from faults.stalls import age_the_dead_job, stalled_at
from faults.visitor import NoAnswer
from tests.support.servers import wait_for


@pytest.mark.parametrize("role", ["server", "web"])
def test_a_signing_killed_at_its_last_write_is_absent_and_can_be_sent_again(
    site, farm, meanwhile, role
):
    page = farm.open("filing:submit")
    with stalled_at(OutgoingMail) as reached:
        signing = meanwhile(farm.sign, page)
        reached()
        site.kill(site.process(role))
    with pytest.raises(NoAnswer):
        signing.result()

    site.recover()
    farm.assert_signed(0)
    assert_district_is_sound()
    farm.sign(page)
    farm.assert_filed_once()


@pytest.mark.parametrize("victim", ["worker", "everything"])
def test_a_signing_outlives_a_kill_while_its_receipt_is_being_mailed(site, farm, victim):
    page = farm.open("filing:submit")
    with site.mailbox.slow():
        receipt = farm.sign(page)
        wait_for(lambda: site.mailbox.held, "the worker to start on the receipt")
        if victim == "worker":
            site.kill(site.process("worker"))
        else:
            site.kill_everything()
        wait_for(lambda: not site.mailbox.held, "the mail server to lose its sender")
    assert farm.signer.email not in site.mailbox.recipients

    age_the_dead_job(deliver)
    site.recover()
    assert farm.sign(page) == receipt  # As when the answer was lost, and the form is sent again.
    farm.assert_filed_once()
    assert site.mailbox.recipients.count(farm.signer.email) == 1
