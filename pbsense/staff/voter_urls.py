"""The roll, its letters and links, paper ballots, and the spreadsheet uploads."""

from django.urls import path

from pbsense.staff import check_in, mailings, paper, paper_typing
from pbsense.staff.proposal_upload import ProposalImporter
from pbsense.staff.upload_forms import PaperForm, ProposalsForm, RollForm
from pbsense.staff.uploads import UploadPages
from voting.paper.importer import PaperImporter
from voting.roll.importer import RollImporter
from voting.tasks import process_roll

urlpatterns = [
    *UploadPages(RollImporter, RollForm, "voting.change_voter", "Upload the roll", process_roll).urls(),
    *UploadPages(PaperImporter, PaperForm, "voting.add_paperbatch", "Upload a batch").urls(),
    *UploadPages(ProposalImporter, ProposalsForm, "voting.add_proposal", "Upload proposals").urls(),
    path("rounds/<int:pk>/mailings/", mailings.overview, name="mailings"),
    path("mailings/<int:pk>/", mailings.detail, name="mailing"),
    path("mailings/<int:pk>/letters/", mailings.letters, name="letters"),
    path("mailings/<int:pk>/posted/", mailings.mark_posted, name="mark_posted"),
    path("mailings/<int:pk>/end/", mailings.end_codes, name="end_codes"),
    path("voters/<int:pk>/reissue/", mailings.reissue, name="reissue_code"),
    path("rounds/<int:pk>/check-in/", check_in.desk, name="check_in"),
    path("voters/<int:pk>/undo-check-in/", check_in.undo, name="undo_check_in"),
    path("funds/<int:pk>/paper-ballot/", paper.print_ballot, name="print_ballot"),
    path("rounds/<int:pk>/paper/", paper.batches, name="paper_batches"),
    path("rounds/<int:pk>/paper/new/", paper.new_batch, name="new_batch"),
    path("rounds/<int:pk>/paper/complete/", paper.complete, name="complete_paper"),
    path("paper/<int:pk>/", paper_typing.type_batch, name="type_batch"),
    path("paper/<int:pk>/void/", paper.void, name="void_batch"),
]
