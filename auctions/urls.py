from django.urls import path

from auctions.views import account, executor, requester, results

urlpatterns = [
    path("account/", account.account_home, name="account_home"),
    path("rounds/<slug:slug>/propose/", requester.new_proposal, name="new_proposal"),
    path("proposals/<int:pk>/edit/", requester.edit_proposal, name="edit_proposal"),
    path("proposals/<int:pk>/take-back/", requester.take_back, name="take_back_proposal"),
    path("proposals/<int:pk>/delete/", requester.delete_draft, name="delete_draft"),
    path("rounds/<slug:slug>/tasks/", executor.slots, name="slots"),
    path("rounds/<slug:slug>/slots/<int:slot>/", executor.bid_on_slot, name="bid_on_slot"),
    path("tasks/<int:pk>/", executor.task, name="task"),
    path("tasks/<int:pk>/withdraw/", executor.withdraw, name="withdraw_bid"),
    path("rounds/<slug:slug>/results/", results.results, name="results"),
    path("rounds/<slug:slug>/results/progress/", results.results_progress, name="results_progress"),
]
