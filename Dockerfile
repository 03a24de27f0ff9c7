FROM python:3.11-slim-bookworm AS build
RUN python -m venv /opt/uncertainty-lab
ENV PATH=/opt/uncertainty-lab/bin:$PATH PIP_NO_CACHE_DIR=1
WORKDIR /source
# Dependencies first, so that a change of code does not fetch them again.
COPY requirements.txt .
RUN pip install -r requirements.txt
COPY . .
RUN pip install --no-deps .

FROM python:3.11-slim-bookworm
RUN apt-get update \
    && apt-get install -y --no-install-recommends libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 10001 --create-home lab \
    && install -d -o lab -g lab -m 700 /data
COPY --from=build /opt/uncertainty-lab /opt/uncertainty-lab
ENV PATH=/opt/uncertainty-lab/bin:$PATH PYTHONUNBUFFERED=1 UNCERTAINTY_LAB_HOME=/data
USER 10001
WORKDIR /home/lab
VOLUME /data
EXPOSE 8000
ENTRYPOINT ["uncertainty-lab"]
CMD ["serve", "--host", "0.0.0.0", "--port", "8000"]
