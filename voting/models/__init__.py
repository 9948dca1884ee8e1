from voting.models.ballot import Ballot, OpenBallot, Receipt
from voting.models.fund import Category, District, Fund
from voting.models.proposal import Proposal, ProposalTranslation
from voting.models.result import Comparison, ImportedElection, ProposalResult, Tally
from voting.models.round import BallotType, Round, Stage
from voting.models.voter import Voter

__all__ = [
    "Ballot",
    "BallotType",
    "Category",
    "Comparison",
    "District",
    "Fund",
    "ImportedElection",
    "OpenBallot",
    "Proposal",
    "ProposalResult",
    "ProposalTranslation",
    "Receipt",
    "Round",
    "Stage",
    "Tally",
    "Voter",
]
