from typing import Any

from django.contrib.auth.forms import AuthenticationForm
from django.contrib.auth.views import LoginView
from django.core.exceptions import ValidationError
from django.http import HttpResponse

from uncertainty_lab.core.errors import Throttled
from uncertainty_lab.lockout import guard
from uncertainty_lab.lockout.models import WrongPassword


class SignInForm(AuthenticationForm):
    wait = 0

    def clean(self) -> dict[str, Any]:
        if self.errors:
            return self.cleaned_data
        username, place = self.cleaned_data["username"], WrongPassword.Place.SIGN_IN
        try:
            if not guard.attempt(username, place, self._is_right):
                raise self.get_invalid_login_error()
        except Throttled as refusal:
            self.wait = max(1, guard.seconds_to_wait(username, place))
            raise ValidationError(str(refusal)) from refusal
        return self.cleaned_data

    def _is_right(self) -> bool:
        try:
            super().clean()
        except ValidationError:
            return False
        return True


class SignIn(LoginView):
    form_class = SignInForm
    template_name = "accounts/sign_in.html"

    def form_valid(self, form: Any) -> HttpResponse:
        self.request.session.clear_expired()
        return super().form_valid(form)

    def form_invalid(self, form: Any) -> HttpResponse:
        response = super().form_invalid(form)
        if form.wait:
            response.status_code, response["Retry-After"] = Throttled.status, form.wait
        return response
