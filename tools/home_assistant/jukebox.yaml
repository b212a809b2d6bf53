blueprint:
  name: spotscan jukebox
  description: >-
    A card in front of the scanner plays its URI. Lifting the card pauses the player, and putting it back
    goes on from there. Cards that are not in the list on the scanner do nothing.
  domain: automation
  homeassistant:
    min_version: 2024.10.0
  input:
    scanner:
      name: Scanner
      description: The scanner's "Card" entity.
      selector:
        entity:
          filter:
            integration: mqtt
            domain: event
    player:
      name: Player
      selector:
        entity:
          filter:
            domain: media_player

# Text from a card is never put in a variable or a field of its own, where Home Assistant would turn
# "1.50" or "[1]" into a number or a list. It only ever stands inside a whole mapping.
variables:
  scanner: !input scanner
  player: !input player
  heard_at: "{{ states(scanner) }}"
  # The listed card that was in front of the scanner, going by the event before this trigger.
  was_there: >-
    {% set state = trigger.from_state if trigger.from_state is defined else states[scanner] %}
    {% set heard = state.attributes if state else {} %}
    {% set is_shown = heard.get('event_type') == 'read' and heard.get('uri') is string %}
    {% set card = heard if is_shown else heard.get('current', {}) %}
    {{ {'ref': card.get('ref'), 'uri': card.get('uri'), 'title': card.get('title')} }}

mode: queued
max: 25

triggers:
  - id: card
    trigger: state
    entity_id: !input scanner
    # Coming back online restores the last event, which must not be played again.
    not_from: unavailable
    not_to: [unavailable, unknown]
  - id: view
    trigger: mqtt
    topic: spotscan/+/view

actions:
  - choose:
      - alias: The card that the player has paused at, or is playing, is shown again
        conditions:
          - condition: trigger
            id: card
          # A player that changed well after the card was lifted has been used for something else.
          # A restart of Home Assistant changes it too, which the automation's own time accounts for.
          - >-
            {% set card = trigger.to_state.attributes %}
            {% set before = trigger.from_state.attributes if trigger.from_state else {} %}
            {% set last = was_there if was_there.ref else before %}
            {{ card.event_type == 'read' and card.get('uri') is string
               and last.get('ref') == card.ref and last.get('uri') == card.uri and not last.get('replaced')
               and states(player) in ['paused', 'playing', 'buffering', 'unknown']
               and (was_there.ref is not none or states(player) == 'unknown'
                    or states[player].last_changed - timedelta(seconds=15)
                       < [as_datetime(trigger.from_state.state), as_datetime(this.last_changed)] | max) }}
        sequence:
          - condition: "{{ was_there.ref is none or is_state(player, 'paused') }}"
          - action: media_player.media_play
            target:
              entity_id: !input player

      - alias: A card is shown, or another card's event tells of one whose read was missed
        conditions:
          - condition: trigger
            id: card
          - >-
            {% set card = trigger.to_state.attributes %}
            {{ (card.event_type == 'read' and card.get('uri') is string)
               or ('current' in card and card.current.ref != was_there.ref) }}
        sequence:
          - action: media_player.play_media
            target:
              entity_id: !input player
            data: >-
              {% set card = trigger.to_state.attributes %}
              {% set uri = card.get('current', card).uri %}
              {% set kind = uri.split(':')[1] if uri.startswith('spotify:') else 'music' %}
              {% set kind = {'audiobook': 'playlist', 'user': 'playlist', 'chapter': 'episode'}.get(kind, kind) %}
              {{ {'media_content_id': uri, 'media_content_type': kind} }}

      - alias: The card that was shown last is lifted
        conditions:
          - condition: trigger
            id: card
          - >-
            {% set card = trigger.to_state.attributes %}
            {{ card.event_type == 'removed' and card.get('uri') is string
               and not card.get('replaced') and was_there.ref in [none, card.ref]
               and states(player) not in ['off', 'unavailable'] }}
        sequence:
          - action: media_player.media_pause
            target:
              entity_id: !input player

      # The scanner says which card is there after each restart of itself, the broker or Home Assistant.
      # If that is news, the event that was missed is published here, and comes back as any other does.
      - alias: Something was missed
        conditions:
          - condition: trigger
            id: view
          - >-
            {{ ('mqtt', 'spotscan_' ~ trigger.topic.split('/')[1]) in (device_attr(scanner, 'identifiers') or [])
               and heard_at != 'unavailable' and states(scanner) == heard_at
               and trigger.payload_json.get('ref') != was_there.ref }}
        sequence:
          - action: mqtt.publish
            data: >-
              {% set there = trigger.payload_json %}
              {% set event = dict(there or was_there, event_type='read' if there else 'removed') %}
              {{ {'topic': 'spotscan/' ~ trigger.topic.split('/')[1] ~ '/event', 'payload': event | to_json} }}
