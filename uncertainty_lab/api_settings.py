"""The settings of the REST framework and of the OpenAPI schema."""

from uncertainty_lab import __version__

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": ["uncertainty_lab.accounts.authentication.BearerToken"],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_PARSER_CLASSES": ["uncertainty_lab.core.api.setup.StrictJSONParser"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "uncertainty_lab.core.api.setup.AlwaysJSON",
    "DEFAULT_FILTER_BACKENDS": ["uncertainty_lab.core.api.filtering.StrictFilters"],
    "DEFAULT_PAGINATION_CLASS": "uncertainty_lab.core.api.setup.Pages",
    "DEFAULT_SCHEMA_CLASS": "uncertainty_lab.core.api.schema.AutoSchema",
    "EXCEPTION_HANDLER": "uncertainty_lab.core.api.errors.handle",
}
SPECTACULAR_SETTINGS = {
    "TITLE": "Uncertainty Lab",
    "VERSION": __version__,
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "DESCRIPTION": "Uncertainty budgets by the GUM method, and signed certificates. "
    "Make a token on your account page, and send it as `Authorization: Bearer TOKEN`.",
    "OAS_VERSION": "3.1.0",
    "COMPONENT_SPLIT_REQUEST": True,
    "POSTPROCESSING_HOOKS": ["drf_spectacular.hooks.postprocess_schema_enums", "budgets.api.components.add"],
    "ENUM_NAME_OVERRIDES": {
        "RevisionStatus": "budgets.models.Revision.Status",
        "ProcedureKind": "budgets.models.Procedure.Kind",
        "EquipmentKind": "budgets.models.Equipment.Kind",
        "CertificateStatus": "reports.models.Certificate.Status",
        "Role": "uncertainty_lab.accounts.models.Role",
        "Scope": "uncertainty_lab.accounts.models.Scope",
    },
}
